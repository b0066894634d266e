#pragma once

#include <sys/vfs.h>

#include <functional>
#include <optional>
#include <string>

#include "kept/access.h"
#include "query/open_file.h"
#include "query/query.h"
#include "record/mount_list.h"

namespace fsinfo {

// What a target turned out to be.
struct Subject {
  // One that is out of sight has no mount point, and is missing unless the kernel tells of it.
  MountList mount;
  // With kNeedStatfs or kNeedSymptoms it is open, unless its mount is covered.
  OpenFile file;
  struct statfs statfs {};
  // With kNeedRealPath: as the scope sees it, without symlinks. Empty if it is outside the root.
  std::string real_path;

  bool has_visible_mount() const {
    return !mount.empty() && !mount.TextOf(0)[MountRecord::kMountPoint].empty();
  }
};

// Is called with a mount that is in sight, to read more of the table. If that proves to be the
// wrong mount it is called again, or the subject has none.
using ReadMore = std::function<void(TableAccess&, const MountList& mount)>;

// Finds the target in `scope`, which takes the place of the query's own.
//
// A file of ours would make an unmount fail, and a View keeps a dead container's mounts. So the
// target is never open while the table is read, and no View exists while a filesystem is asked.
Subject FindSubject(const Scope& scope, const Query& query, uint32_t needs,
                    const ReadMore& read_more = {});

}  // namespace fsinfo
