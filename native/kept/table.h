#pragma once

#include <cstdint>
#include <mutex>
#include <optional>

#include "mounts/lookup.h"
#include "mounts/tree.h"
#include "record/mount_list.h"

namespace fsinfo {

// A mount table that serves many calls, on any thread. It never changes.
class KeptTable {
 public:
  explicit KeptTable(MountList mounts);

  // No two tables of the process have the same.
  uint64_t serial() const { return serial_; }
  const MountList& mounts() const { return mounts_; }
  bool has_unique_ids() const { return !mounts_.empty() && mounts_[0].unique_id != 0; }

  std::optional<size_t> Find(MountKey key) const;
  // Made on first use: a listing needs none.
  const MountTree& tree() const;

 private:
  const uint64_t serial_;
  const MountList mounts_;
  mutable std::once_flag indexed_;
  mutable std::optional<MountTree> tree_;
};

}  // namespace fsinfo
