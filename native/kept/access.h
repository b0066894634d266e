#pragma once

#include <optional>

#include "kept/cache.h"
#include "mounts/descendants.h"
#include "mounts/filter.h"
#include "mounts/lookup.h"
#include "mounts/view.h"

namespace fsinfo {

// One call's way to the mounts of a scope: a kept table if its `max_age` allows, or else the
// kernel. Like a View, it must not outlast the reading.
class TableAccess {
 public:
  explicit TableAccess(const Scope& scope) : scope_(scope) {}
  TableAccess(const TableAccess&) = delete;
  TableAccess& operator=(const TableAccess&) = delete;

  const View& view();

  // As FindMount.
  Search Find(MountKey key, uint32_t parts, MountList& out);
  MountList Parent(const MountRecord& mount);
  MountList Below(const MountRecord& top, Depth depth);
  // As ReadSelected.
  MountList Selected(const MountFilter& filter);
  TableCache::Table Whole();

  // Whether the answers were from a table that has not changed since before `time`.
  bool HeldSince(TableCache::Clock::time_point time) const {
    return found_ && found_->table && found_->read_at <= time;
  }

 private:
  bool StatmountIsAsQuick(MountKey key) const;
  // `reads_anyway` is for work that would read the whole table even without.
  const KeptTable* Kept(bool reads_anyway);

  const Scope& scope_;
  std::optional<View> view_;
  std::optional<CacheKey> cache_key_;
  std::optional<TableCache::Found> found_;  // Once the cache has been asked.
};

inline TableCache::Table WholeTable(const Scope& scope) { return TableAccess(scope).Whole(); }

}  // namespace fsinfo
