#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "mounts/view.h"
#include "os/fd.h"
#include "path/path.h"
#include "path/resolve.h"
#include "record/mount_list.h"

namespace fsinfo {

// A path, or else our own copy of a caller's descriptor.
struct Place {
  Path path;
  Fd fd;
};

// Opens a place of the caller's with O_PATH. It passes no gate, so it never waits behind the
// queries that are stuck on a filesystem.
Fd OpenPlace(const Place& place, PathRules rules = {});

// The same, but a failure blames the source, so that its error gets the right path.
Fd OpenSource(const Place& source, PathRules rules = {});

// Whether a path ends in the mount with this small ID. A symlink at its end is not followed.
bool LeadsTo(const Path& path, uint32_t mount_id);

// Runs `work` as if there had been no chdir since the working directory had this name. That is for
// the paths that only the kernel knows to be paths: a filesystem's source and options.
void InDirectory(const std::string& directory, const std::function<void()>& work);

// A path for calls that take no descriptor. It leads to this very file, whatever is renamed.
std::string LinkTo(const Fd& file);

// The absolute path of a file, without symlinks.
std::string NameOf(const Fd& file);

// The mount that holds a file, as a list of one.
MountList DescribeMount(const Scope& scope, const Fd& file);

}  // namespace fsinfo
