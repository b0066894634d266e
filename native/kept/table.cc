#include "kept/table.h"

#include <atomic>
#include <utility>

namespace fsinfo {
namespace {

std::atomic<uint64_t> last_serial = 0;

}  // namespace

KeptTable::KeptTable(MountList mounts) : serial_(++last_serial), mounts_(std::move(mounts)) {}

const MountTree& KeptTable::tree() const {
  std::call_once(indexed_, [this] { tree_.emplace(mounts_); });
  return *tree_;  // NOLINT(bugprone-unchecked-optional-access): just made
}

std::optional<size_t> KeptTable::Find(MountKey key) const {
  if (key.unique_id == 0) return tree().Find(key.id);
  // The kernel's order is that of the unique IDs.
  size_t low = 0;
  for (size_t high = mounts_.size(); low < high;) {
    const size_t middle = low + (high - low) / 2;
    mounts_[middle].unique_id < key.unique_id ? low = middle + 1 : high = middle;
  }
  if (low == mounts_.size() || mounts_[low].unique_id != key.unique_id) return std::nullopt;
  return low;
}

}  // namespace fsinfo
