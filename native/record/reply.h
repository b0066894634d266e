#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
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
    PutU32(mounts.size());
    PutBytes(mounts.text());
    PutWords(mounts.words());
  }
  // The same as the last thing in a reply, without copying them. For a large table a copy
  // takes memory that malloc then gives back, and so page faults in every listing.
  void EndWithMounts(MountList mounts) {
    PutU32(mounts.size());
    PutU32(mounts.text().size());
    last_mounts_ = std::move(mounts);
    std::string text = last_mounts_.TakeText();
    text_ = text_.empty() ? std::move(text) : text_ + text;
  }

  void PutError(const SystemError& error) {
    PutU32(error.code);
    PutBytes(error.syscall);
    PutBytes(error.reason);
  }

  // Replaces all that was written.
  void Fail(const SystemError& error) {
    Reset();
    words_.clear();
    PutError(error);
  }

  // The first word is an errno, or 0 for success.
  void Reset() {
    words_.assign(1, 0);
    text_.clear();
    last_mounts_.Clear();
  }

  bool failed() const { return words_[0] != 0; }
  size_t word_count() const { return words_.size() + last_mounts_.words().size(); }
  void CopyWords(uint32_t* out) const {
    std::ranges::copy(last_mounts_.words(), std::ranges::copy(words_, out).out);
  }
  const std::string& text() const { return text_; }

 private:
  std::vector<uint32_t> words_;
  std::string text_;
  MountList last_mounts_;
};

}  // namespace fsinfo
