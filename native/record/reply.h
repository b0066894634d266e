#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "os/error.h"
#include "record/mount_list.h"

namespace fsinfo {

// The answer to one call: 32-bit words, and one run of bytes for all its text. It crosses into
// JavaScript in a single step, where src/addon/reply.ts reads it in the order it was written.
class Reply {
 public:
  Reply() {
    words_.reserve(kMountRecordWords + 8);  // Most replies are then allocated once.
    Reset();
  }

  void PutU32(uint32_t value) { words_.push_back(value); }
  void PutU64(uint64_t value) {
    PutU32(static_cast<uint32_t>(value));
    PutU32(static_cast<uint32_t>(value >> 32));
  }
  void PutWords(std::span<const uint32_t> words) {
    words_.insert(words_.end(), words.begin(), words.end());
  }
  void PutBytes(std::string_view bytes) {
    PutU32(bytes.size());
    text_.append(bytes);
  }
  void PutList(const std::vector<std::string_view>& strings) {
    PutU32(strings.size());
    for (const std::string_view bytes : strings) PutBytes(bytes);
  }
  void PutMounts(const MountList& mounts) {
    const size_t count = mounts.size();
    PutU32(count);
    PutBytes(mounts.text());
    if (count == 0) return;
    PutWords({reinterpret_cast<const uint32_t*>(&mounts[0]),
              count * kMountRecordWords});  // A record is nothing but words.
  }

  void PutError(const SystemError& error) {
    PutU32(error.code);
    PutBytes(error.syscall);
    PutBytes(error.reason);
  }

  // Replaces all that was written.
  void Fail(const SystemError& error) {
    words_.clear();
    text_.clear();
    PutError(error);
  }

  // The first word is an errno, or 0 for success.
  void Reset() {
    words_.assign(1, 0);
    text_.clear();
  }

  const std::vector<uint32_t>& words() const { return words_; }
  const std::string& text() const { return text_; }

 private:
  std::vector<uint32_t> words_;
  std::string text_;
};

}  // namespace fsinfo
