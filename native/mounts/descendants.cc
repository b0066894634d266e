#include "mounts/descendants.h"

#include "mounts/id_index.h"
#include "mounts/table.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

MountList PickFromTable(const MountList& table, const MountRecord& top, Depth depth) {
  enum class Place : uint8_t { kUnknown, kOutside, kBelow };
  const IdIndex index(table);
  std::vector<Place> places(table.size(), Place::kUnknown);
  std::vector<size_t> chain;
  MountList below;

  for (size_t start = 0; start < table.size(); start++) {
    // Climbs until the answer is known. Marking on the way ends the climb at a root, which may be
    // its own parent.
    std::optional<size_t> at = start;
    bool reaches_top = false;
    for (; at && places[*at] == Place::kUnknown; at = index.Find(table[*at].parent_id)) {
      places[*at] = Place::kOutside;
      if (table[*at].id == top.id) break;
      chain.push_back(*at);
      reaches_top = table[*at].parent_id == top.id;
      if (reaches_top) break;
    }
    if (reaches_top || (at && places[*at] == Place::kBelow)) {
      for (const size_t link : chain) places[link] = Place::kBelow;
    }
    chain.clear();

    const bool near_enough = depth == Depth::kAll || table[start].parent_id == top.id;
    if (places[start] == Place::kBelow && near_enough) below.AddFrom(table, start);
  }
  return below;
}

// For each mount, the whole table costs under half of what statmount does.
bool IsMuchOfTable(const View& view, size_t count) {
  constexpr size_t kFewestWorthCounting = 1000;
  return count >= kFewestWorthCounting && count * 2 > view.ListIds().size();
}

// A mount that has gone since it was found has nothing below it, as mountinfo would have it too.
std::vector<uint64_t> ListBelow(const View& view, const MountRecord& top) {
  try {
    return ListMountIds(top.unique_id, view.namespace_root());
  } catch (const SystemError& error) {
    if (error.code != ENOENT) throw;
    return {};
  }
}

}  // namespace

MountList ReadDescendants(const View& view, const MountRecord& top, Depth depth) {
  if (view.source() == View::Source::kMountinfo) return PickFromTable(ReadTable(view), top, depth);

  std::vector<uint64_t> ids = ListBelow(view, top);
  StatmountClient client(view.namespace_root());
  if (depth == Depth::kChildren) {
    std::erase_if(ids, [&](uint64_t id) {
      const auto reply = client.Stat(id, abi::kMntBasic);
      return !reply || reply->fixed().mnt_parent_id != top.unique_id;
    });
  }
  if (ids.empty()) return {};
  if (view.source() == View::Source::kBoth || IsMuchOfTable(view, ids.size())) {
    return PickFromTable(ReadTable(view), top, depth);
  }
  MountList below;
  for (const uint64_t id : ids) client.AddMount(id, below);
  return below;
}

}  // namespace fsinfo
