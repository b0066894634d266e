#include "kept/access.h"

#include "mounts/table.h"
#include "os/support.h"

namespace fsinfo {

const View& TableAccess::view() { return view_ ? *view_ : view_.emplace(scope_); }

const KeptTable* TableAccess::Kept(bool reads_anyway) {
  if (scope_.max_age == TableCache::Clock::duration::zero()) return nullptr;
  if (!found_) {
    cache_key_ = CacheKey::Of(scope_);
    found_ = cache_key_ ? TableCache::Get().Find(scope_, *cache_key_) : TableCache::Found();
  }
  if (cache_key_ && !found_->table && (reads_anyway || TableCache::Get().ClaimRead(*cache_key_))) {
    found_->read_at = TableCache::Clock::now();
    found_->table = TableCache::Get().Read(scope_, *cache_key_);
  }
  return found_->table.get();
}

bool TableAccess::StatmountIsAsQuick(MountKey key) const {
  return key.unique_id != 0 && !scope_.process && scope_.use_statmount && MountCalls().source;
}

Search TableAccess::Find(MountKey key, uint32_t parts, MountList& out) {
  const KeptTable* table = StatmountIsAsQuick(key) ? nullptr : Kept(false);
  if (table != nullptr && (key.unique_id == 0 || table->has_unique_ids())) {
    const std::optional<size_t> index = table->Find(key);
    if (!index) return Search::kMissed;
    // A listing by statmount leaves that field out.
    const MountRecord& mount = table->mounts()[*index];
    if (!(parts & kPartPropagateFrom) || !(mount.flags & MountRecord::kSlave) ||
        mount.unique_id == 0) {
      out.AddFrom(table->mounts(), *index);
      return Search::kFound;
    }
    key = {.unique_id = mount.unique_id};
  }
  return FindMount(view(), key, parts, out);
}

MountList TableAccess::Parent(const MountRecord& mount) {
  if (!found_ || !found_->table) return FindParent(view(), mount);
  MountList parent;
  Find({mount.parent_unique_id, mount.parent_id}, 0, parent);
  return parent;
}

MountList TableAccess::Below(const MountRecord& top, Depth depth) {
  const KeptTable* table = Kept(top.unique_id == 0);
  // The mount may have come from the kernel, and gone since.
  const bool has_top = table != nullptr && table->Find({top.unique_id, top.id});
  return has_top ? table->tree().Below(top.id, depth) : ReadDescendants(view(), top, depth);
}

MountList TableAccess::Selected(const MountFilter& filter) {
  const KeptTable* table = Kept(true);
  return table != nullptr ? Select(table->mounts(), filter) : ReadSelected(view(), filter);
}

TableCache::Table TableAccess::Whole() {
  if (Kept(true) != nullptr && found_) return found_->table;
  return std::make_shared<const KeptTable>(ReadTable(view()));
}

}  // namespace fsinfo
