// Mounts a filesystem, or changes one that is mounted, in one go.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "context/attempt.h"
#include "context/configuration.h"
#include "context/flags.h"
#include "context/fs_context.h"
#include "context/place.h"

namespace fsinfo {

struct FilesystemRequest {
  Scope scope;
  Place place;
  Configuration configuration;
  Changes changes;
};

MountList MountFilesystem(Attempt& attempt, const FilesystemRequest& request);

// An empty configuration leaves the filesystem alone. `describe` asks for the mount as it is then.
MountList Remount(Attempt& attempt, const FilesystemRequest& request, bool describe);

// Mounts the context that `attempt` keeps.
ContextLog MountKept(const Attempt& attempt, const Place& target, unsigned attributes);

}  // namespace fsinfo
