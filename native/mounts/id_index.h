#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "record/mount_list.h"

namespace fsinfo {

// Finds a list's mounts by their small ID, the last one if an ID is repeated. It is a flat table
// because a node for each mount, as in std::unordered_map, shows in the time of a listing.
class IdIndex {
 public:
  explicit IdIndex(const MountList& mounts)
      : mounts_(mounts), slots_(std::bit_ceil(2 * mounts.size() + 1), kEmpty) {
    for (size_t index = 0; index < mounts.size(); index++) slots_[SlotOf(mounts[index].id)] = index;
  }

  std::optional<size_t> Find(uint32_t id) const {
    const uint32_t index = slots_[SlotOf(id)];
    return index == kEmpty ? std::nullopt : std::optional<size_t>(index);
  }

 private:
  static constexpr uint32_t kEmpty = ~0U;

  size_t SlotOf(uint32_t id) const {
    constexpr size_t kSpread = 0x9e3779b1;  // Keeps runs of IDs from forming runs of slots.
    const size_t mask = slots_.size() - 1;
    size_t slot = (id * kSpread) & mask;
    while (slots_[slot] != kEmpty && mounts_[slots_[slot]].id != id) slot = (slot + 1) & mask;
    return slot;
  }

  const MountList& mounts_;
  std::vector<uint32_t> slots_;
};

}  // namespace fsinfo
