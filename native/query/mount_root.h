// Opens the root of a mount by its mount point, and checks that it is that mount. Each of these
// gives no file if the path leads to another mount or to nothing: the mount is covered, or has
// gone. Any other failure is thrown.
#pragma once

#include <string>

#include "mounts/view.h"
#include "query/open_file.h"
#include "record/mount_list.h"

namespace fsinfo {

// `mount_point` is as `process` sees it or, if that is null, as the caller does. If the mount is
// covered, this may wait for the cover.
OpenFile OpenMountRoot(const Process* process, const std::string& mount_point, MountKey mount);

// For the first of `mount`. It asks no cover for a name, and may read the table to avoid that.
OpenFile OpenMountRoot(const Scope& scope, const MountList& mount);

// Also gives no file where a filesystem on the way would have to be asked, and so might hang.
// Before Linux 5.12 that is everywhere.
OpenFile OpenMountRootIfCached(const Process* process, const std::string& mount_point,
                               MountKey mount);

}  // namespace fsinfo
