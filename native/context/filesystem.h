// Mounts a filesystem, or changes one that is mounted, in one go.
#pragma once

#include "context/attempt.h"
#include "context/configuration.h"
#include "context/flags.h"
#include "context/fs_context.h"
#include "context/place.h"
#include "record/mount_list.h"

namespace fsinfo {

struct FilesystemRequest {
  Configuration configuration;
  Changes changes;
};

MountList MountFilesystem(Attempt& attempt, const Place& place, const FilesystemRequest& request);

// Changes the flags and the propagation of the mount at a place.
void ChangeMount(Attempt& attempt, const Place& place, const Changes& changes);

// Opens the mount at a place, and has `attempt` keep it for Remount. EINVAL if it is no mount
// point.
MountList KeepMount(Attempt& attempt, const Place& place);

// An empty configuration leaves the filesystem alone. Gives the mount as it is then.
MountList Remount(Attempt& attempt, const Place& place, const FilesystemRequest& request);

// Mounts the context that `attempt` keeps.
ContextLog MountKept(const Attempt& attempt, const PathOrFd& target, unsigned attributes);

}  // namespace fsinfo
