#include "mounts/tree.h"

#include <algorithm>
#include <utility>

namespace fsinfo {
namespace {

constexpr uint32_t kEndOfChain = ~0U;

}  // namespace

MountTree::MountTree(const MountList& mounts)
    : mounts_(mounts),
      by_id_(mounts),
      first_child_(mounts.size() + 1, kEndOfChain),
      next_sibling_(mounts.size()) {
  for (uint32_t child = mounts.size(); child-- > 0;) {
    const size_t parent = Find(mounts[child].parent_id).value_or(mounts.size());
    next_sibling_[child] = std::exchange(first_child_[parent], child);
  }
}

MountList MountTree::Below(uint32_t id, Depth depth) const {
  std::vector<uint32_t> found;
  const auto add_children = [&](uint32_t parent_id) {
    uint32_t at = first_child_[Find(parent_id).value_or(mounts_.size())];
    for (; at != kEndOfChain; at = next_sibling_[at]) {
      // A root may be its own parent, and a table read amid moves may have a loop.
      if (mounts_[at].parent_id == parent_id && mounts_[at].id != id) found.push_back(at);
    }
  };
  add_children(id);
  if (depth == Depth::kAll) {
    for (size_t next = 0; next < found.size(); next++) {
      const uint32_t parent_id = mounts_[found[next]].id;
      if (Find(parent_id) == found[next]) add_children(parent_id);  // Once, were an ID repeated.
    }
    std::ranges::sort(found);
  }
  MountList below;
  for (const uint32_t at : found) below.AddFrom(mounts_, at);
  return below;
}

}  // namespace fsinfo
