#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "record/mount_list.h"
#include "record/reply.h"

namespace fsinfo {

// A mount that owns its text.
struct KeptMount {
  MountList alone;
  uint64_t rank = 0;  // Ascends in the kernel's order.

  const MountRecord& record() const { return alone[0]; }
};

// How a table differs from before. Mounts go by their small ID: one that is both gone and changed
// has passed to a new mount. src/watch/feed.ts is the other side.
struct Delta {
  std::unordered_map<uint32_t, uint64_t> gone;  // To its rank.
  std::unordered_map<uint32_t, KeptMount> changed;
  std::optional<std::string> utab;  // Its new contents.
  uint32_t refreshes = 0;           // How many calls of refresh() this answers.
  std::string_view mechanism;       // Its name, after a rescan.

  size_t size() const { return gone.size() + changed.size() + (utab ? 1 : 0); }

  // Folds in what happened next. However often, the result has each small ID at most twice.
  void Append(Delta later);

  // The gone, newest first; then the changed, oldest first.
  void WriteTo(Reply& reply) const;
};

}  // namespace fsinfo
