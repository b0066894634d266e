#pragma once

#include <cstdint>
#include <unordered_map>

#include "watch/delta.h"

namespace fsinfo {

// The table as it was last reported. Each method notes in `delta` what it changed, so that
// JavaScript never sees the mounts that stood still.
class KnownMounts {
 public:
  // Takes in a whole table, in the kernel's order.
  void Replace(const MountList& table, Delta& delta);
  // Takes in some mounts, which have unique IDs.
  void Update(const MountList& mounts, Delta& delta);
  void Remove(uint64_t unique_id, Delta& delta);

 private:
  using ById = std::unordered_map<uint32_t, KeptMount>;

  void Put(const MountList& mounts, size_t index, Delta& delta);
  ById::iterator Erase(ById::iterator known, Delta& delta);
  void EraseReused(const MountList& table, Delta& delta);

  ById by_id_;
  std::unordered_map<uint64_t, uint32_t> id_by_unique_id_;
};

}  // namespace fsinfo
