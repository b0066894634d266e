#include "record/mount_list.h"

#include <algorithm>
#include <limits>

#include "os/error.h"

namespace fsinfo {
namespace {

constexpr size_t kTypicalTextSize = 96;

void CheckSpansCanReach(size_t text_size) {
  if (text_size > std::numeric_limits<uint32_t>::max()) throw SystemError{EOVERFLOW, "fsinfo"};
}

}  // namespace

MountRecord& MountList::Add(MountRecord record, const MountText& text) {
  if (empty()) text_.reserve(2 * kTypicalTextSize);  // Or one mount would grow it several times.
  const MountRecord* last = empty() ? nullptr : &records_.back();
  record.flags &= ~MountRecord::kNonAscii;
  for (size_t field = 0; field < text.size(); field++) {
    // Neighbours mostly share their type and options. With one span they share a string too.
    const bool is_shared = last != nullptr && At(last->text[field]) == text[field];
    const bool is_known = is_shared && !(last->flags & MountRecord::kNonAscii);
    if (!is_known && !IsAscii(text[field])) record.flags |= MountRecord::kNonAscii;
    if (is_shared) {
      record.text[field] = last->text[field];
      continue;
    }
    record.text[field].start = text_.size();
    text_.append(text[field]);
    record.text[field].end = text_.size();
  }
  CheckSpansCanReach(text_.size());
  return records_.emplace_back(record);
}

MountRecord& MountList::AddFrom(const MountList& other, size_t index) {
  return Add(other[index], other.TextOf(index));
}

void MountList::Append(const MountList& other) {
  const uint32_t shift = text_.size();
  text_.append(other.text_);
  CheckSpansCanReach(text_.size());
  for (const MountRecord& record : other.records_) {
    for (MountRecord::Span& span : records_.emplace_back(record).text) {
      span.start += shift;
      span.end += shift;
    }
  }
}

void MountList::AddReversed(const MountList& other) {
  Append(other);
  std::reverse(records_.end() - static_cast<std::ptrdiff_t>(other.size()), records_.end());
}

void MountList::Reserve(size_t count) {
  records_.reserve(count);
  text_.reserve(count * kTypicalTextSize);
}

}  // namespace fsinfo
