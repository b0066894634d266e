#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "mounts/id_index.h"
#include "record/mount_list.h"

namespace fsinfo {

enum class Depth { kChildren, kAll };

// The mounts of a list, which must outlive it, by small ID and by parent.
class MountTree {
 public:
  explicit MountTree(const MountList& mounts);

  std::optional<size_t> Find(uint32_t id) const { return by_id_.Find(id); }
  // In the list's order. The mount of that ID need not be in the list itself.
  MountList Below(uint32_t id, Depth depth) const;

 private:
  const MountList& mounts_;
  IdIndex by_id_;
  // The children of a mount are a chain. One more holds those whose parent is not in the list.
  std::vector<uint32_t> first_child_;
  std::vector<uint32_t> next_sibling_;
};

}  // namespace fsinfo
