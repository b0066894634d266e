#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "os/abi.h"
#include "record/mount_list.h"
#include "record/text_writer.h"

namespace fsinfo {

// A reply of statmount, in bytes that it does not own. No offset in it is trusted.
class StatmountReply {
 public:
  // What a Mount is made of. PROPAGATE_FROM is left out: it walks the whole peer group.
  static constexpr uint64_t kMountFields = abi::kSbBasic | abi::kMntBasic | abi::kMntRoot |
                                           abi::kMntPoint | abi::kFsType | abi::kMntOpts |
                                           abi::kFsSubtype | abi::kSbSource;

  // `bytes` holds at least the fixed part, and is aligned for it.
  explicit StatmountReply(std::string_view bytes);

  const abi::Statmount& fixed() const { return *fixed_; }
  bool Has(uint64_t field) const { return (fixed_->mask & field) != 0; }

  // Empty if the field is absent, whose offset may then point at another string.
  std::string_view String(uint64_t field, uint32_t offset) const;
  std::vector<std::string_view> Strings(uint64_t field, uint32_t offset, uint32_t count) const;

  // Empty for a mount outside the caller's root.
  std::string_view MountPoint() const { return String(abi::kMntPoint, fixed_->mnt_point); }

  // Fills `record`, with its text spelled as mountinfo spells it. False if that needs more `room`.
  bool SpellInto(TextWriter& out, size_t room, MountRecord& record) const;

  void AddTo(MountList& out) const;

 private:
  MountRecord Numbers() const;

  const abi::Statmount* fixed_;
  std::string_view strings_;
};

}  // namespace fsinfo
