#include "watch/known_mounts.h"

#include <cstring>

#include "mounts/id_index.h"

namespace fsinfo {
namespace {

// What is left is the same whichever source the record came from, and whichever list holds it.
MountRecord Comparable(MountRecord record) {
  record.propagate_from = 0;
  record.text = {};
  return record;
}

bool IsUnchanged(const KeptMount& known, const MountList& mounts, size_t index) {
  const MountRecord before = Comparable(known.record());
  const MountRecord after = Comparable(mounts[index]);
  return std::memcmp(&before, &after, sizeof before) == 0 &&
         known.alone.TextOf(0) == mounts.TextOf(index);
}

}  // namespace

void KnownMounts::Replace(const MountList& table, Delta& delta) {
  const IdIndex index(table);
  for (auto known = by_id_.begin(); known != by_id_.end();) {
    known = index.Find(known->first) ? std::next(known) : Erase(known, delta);
  }
  if (!table.empty() && table[0].unique_id == 0) EraseReused(table, delta);
  for (size_t i = 0; i < table.size(); i++) Put(table, i, delta);
}

void KnownMounts::Update(const MountList& mounts, Delta& delta) {
  for (size_t i = 0; i < mounts.size(); i++) Put(mounts, i, delta);
}

void KnownMounts::Remove(uint64_t unique_id, Delta& delta) {
  const auto found = id_by_unique_id_.find(unique_id);
  if (found != id_by_unique_id_.end()) Erase(by_id_.find(found->second), delta);
}

// Without unique IDs, order is the evidence: a mount keeps its place in the table even when it is
// moved, so a small ID that has fallen behind a later one belongs to a new mount.
void KnownMounts::EraseReused(const MountList& table, Delta& delta) {
  uint64_t latest = 0;
  for (size_t i = 0; i < table.size(); i++) {
    const auto known = by_id_.find(table[i].id);
    if (known == by_id_.end()) continue;
    if (known->second.rank < latest) {
      Erase(known, delta);
    } else {
      latest = known->second.rank;
    }
  }
}

void KnownMounts::Put(const MountList& mounts, size_t index, Delta& delta) {
  const uint32_t id = mounts[index].id;
  const uint64_t unique_id = mounts[index].unique_id;
  const uint64_t rank = unique_id != 0 ? unique_id : index;

  if (const auto known = by_id_.find(id); known != by_id_.end()) {
    if (IsUnchanged(known->second, mounts, index)) {
      known->second.rank = rank;
      return;
    }
    id_by_unique_id_.erase(known->second.record().unique_id);
  }
  KeptMount mount{.alone = {}, .rank = rank};
  mount.alone.AddFrom(mounts, index);
  delta.changed[id] = mount;
  by_id_[id] = std::move(mount);
  if (unique_id != 0) id_by_unique_id_[unique_id] = id;
}

KnownMounts::ById::iterator KnownMounts::Erase(ById::iterator known, Delta& delta) {
  delta.gone.emplace(known->first, known->second.rank);
  id_by_unique_id_.erase(known->second.record().unique_id);
  return by_id_.erase(known);
}

}  // namespace fsinfo
