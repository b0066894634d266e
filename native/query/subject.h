#pragma once

#include <optional>

#include "os/fd.h"
#include "path/identity.h"
#include "query/query.h"
#include "record/mount_list.h"

namespace fsinfo {

// What a target turned out to be. An open file keeps its mount, and the mount's small ID, from
// being replaced while we ask.
struct Subject {
  // None for a pipe or a detached mount. One without a mount point if it is outside the root.
  MountList mount;
  Identity identity;
  Fd opened;
  int fd = -1;  // Ours or the caller's. -1 where not needed, or for a mount that is covered.

  bool has_visible_mount() const {
    return !mount.empty() && !mount.TextOf(0)[MountRecord::kMountPoint].empty();
  }
};

Subject FindSubject(const View& view, const Query& query, uint32_t needs);

// Opens the root of the subject's mount. Gives no descriptor if another mount covers it.
Fd OpenMountRoot(const View& view, const MountList& mount, Identity& identity);

}  // namespace fsinfo
