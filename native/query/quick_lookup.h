#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "record/mount_record.h"
#include "statmount/decoder.h"

namespace fsinfo {

// MOUNT_INFO of one of the caller's paths with the default options, which is the commonest
// question: two system calls and no allocation. It leaves all that is unusual, errors included, to
// AnswerQuery.
class QuickLookup {
 public:
  // `path` is followed by a NUL.
  bool Find(std::string_view path);

  const MountRecord& record() const { return record_; }
  std::string_view text() const { return text_; }

 private:
  static constexpr size_t kReplySize = 8192;

  MountRecord record_;
  std::string_view text_;
  alignas(abi::Statmount) std::array<char, kReplySize> reply_;
  std::array<char, kReplySize> spelled_;
};

}  // namespace fsinfo
