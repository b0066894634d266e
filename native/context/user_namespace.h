// The user namespaces by which mounts are ID-mapped.
#pragma once

#include <string>

#include "context/place.h"
#include "os/fd.h"

namespace fsinfo {

// A new one, in which no process lives. The maps are as /proc/PID/uid_map takes them.
Fd MakeUserNamespace(const std::string& uid_map, const std::string& gid_map);

// Opens nothing but a user namespace, since a FIFO would block and a device might act.
Fd OpenUserNamespace(const PathOrFd& file);

}  // namespace fsinfo
