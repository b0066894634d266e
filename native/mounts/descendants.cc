#include "mounts/descendants.h"

#include "mounts/table.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

MountList PickFromTable(const View& view, const MountRecord& top, Depth depth) {
  const MountList table = ReadTable(view);
  return MountTree(table).Below(top.id, depth);
}

// For each mount, the whole table costs under half of what statmount does.
bool IsMuchOfTable(const View& view, size_t count) {
  constexpr size_t kFewestWorthCounting = 1000;
  return count >= kFewestWorthCounting && count * 2 > view.ListIds().size();
}

}  // namespace

MountList ReadDescendants(const View& view, const MountRecord& top, Depth depth, uint32_t parts) {
  if (view.source() == View::Source::kMountinfo) return PickFromTable(view, top, depth);

  std::vector<uint64_t> ids = ListIdsBelow(top.unique_id, view.namespace_root());
  StatmountClient client(view.namespace_root());
  if (depth == Depth::kChildren) {
    std::erase_if(ids, [&](uint64_t id) {
      const auto reply = client.Stat(id, abi::kMntBasic);
      return !reply || reply->fixed().mnt_parent_id != top.unique_id;
    });
  }
  if (ids.empty()) return {};
  const bool statmount_tells = view.source() == View::Source::kStatmount ||
                               (view.has_same_paths() && !(parts & kWholeMount));
  if (!statmount_tells || IsMuchOfTable(view, ids.size())) {
    return PickFromTable(view, top, depth);
  }
  MountList below;
  for (const uint64_t id : ids) client.AddMount(id, below);
  return below;
}

}  // namespace fsinfo
