#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "record/mount_record.h"

namespace fsinfo {

// The strings of one mount, by MountRecord::Text.
using MountText = std::array<std::string_view, MountRecord::kTextCount>;

inline bool IsAscii(std::string_view text) {
  uint8_t bits = 0;
  for (const char byte : text) bits |= byte;  // With no early exit, so that it is vectorized.
  return bits < 0x80;
}

// What a record's spans mark out in `all`.
inline MountText TextIn(std::string_view all, const MountRecord& record) {
  MountText text;
  for (size_t field = 0; field < text.size(); field++) {
    const auto [start, end] = record.text[field];
    text[field] = all.substr(start, end - start);
  }
  return text;
}

// Mount records, and the text that they point into.
class MountList {
 public:
  // Copies `text`, which must not point into this list, and sets the record's spans.
  MountRecord& Add(MountRecord record, const MountText& text);
  MountRecord& AddFrom(const MountList& other, size_t index);
  void Append(const MountList& other);
  // Appends all of `other`, last first.
  void AddReversed(const MountList& other);

  void Reserve(size_t count);
  void Clear() {
    records_.clear();
    text_.clear();
  }
  void Truncate(size_t count) { records_.resize(count); }

  MountText TextOf(size_t index) const { return TextIn(text_, records_[index]); }
  std::string_view TextOf(size_t index, MountRecord::Text field) const {
    return At(records_[index].text[field]);
  }
  const std::string& text() const { return text_; }
  // After this, only words() and size() are of use.
  std::string TakeText() { return std::move(text_); }
  // A record is nothing but words.
  std::span<const uint32_t> words() const {
    return {reinterpret_cast<const uint32_t*>(records_.data()), size() * kMountRecordWords};
  }
  size_t size() const { return records_.size(); }
  bool empty() const { return records_.empty(); }
  MountRecord& operator[](size_t index) { return records_[index]; }
  const MountRecord& operator[](size_t index) const { return records_[index]; }

 private:
  std::string_view At(MountRecord::Span span) const {
    return {text_.data() + span.start, span.end - span.start};
  }

  std::vector<MountRecord> records_;
  std::string text_;
};

}  // namespace fsinfo
