#pragma once

#include <optional>
#include <span>
#include <string>

#include "os/fd.h"
#include "os/process.h"
#include "path/identity.h"
#include "path/path.h"

namespace fsinfo {

// The kernel would take such a slash, which a shell's completion adds, as a wish to automount.
inline bool HasTrailingSlash(std::string_view path) {
  return path.ends_with('/') && path.find_first_not_of('/') != std::string_view::npos;
}

// Opens a path with O_PATH, as `process` would or, if that is null, as the caller does. That opens
// no FIFO or device, and closing it drops no lock. Nothing leads out of the path's root, or out of
// the process's.
Fd OpenPath(const Process* process, const Path& path, PathRules rules);

// The same if no filesystem need be asked for a name; otherwise, and for any failure, nothing.
Fd OpenPathIfCached(const Process* process, const Path& path, PathRules rules);

// Opens the directory that "/" stands for in a path.
Fd OpenRoot(const Process* process, const Path& path);

// Opens a path from the mount table, which unlike a caller's may be longer than PATH_MAX. Gives
// nothing if it leads nowhere. With a `route` of the mounts above, no cover is asked for a name.
Fd OpenMountPoint(const Process* process, const std::string& path,
                  std::span<const uint32_t> route = {});

// Identifies a path of the caller's in one system call. Gives nothing where it takes OpenPath.
std::optional<Identity> TryIdentifyPath(const Path& path, PathRules rules, bool want_unique_id);

}  // namespace fsinfo
