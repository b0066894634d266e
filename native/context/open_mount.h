// What the mount table says of a mount that is open. Its descriptor keeps its ID from being reused.
#pragma once

#include "mounts/lookup.h"
#include "mounts/view.h"
#include "os/fd.h"
#include "record/mount_list.h"

namespace fsinfo {

// The mount that holds a file, as a list of one. None if it has been unmounted, or lies outside the
// scope's root or namespace.
MountList FindMountOf(const Scope& scope, const Fd& file, uint32_t parts);

// The same with all its parts, but none is ENOENT.
MountList DescribeMount(const Scope& scope, const Fd& file);

// Throws EINVAL unless the file is the root of the first of `mounts`.
void CheckIsRootOf(const Scope& scope, const Fd& file, const MountList& mounts);

// The mount of which `root` is the root, and then all below it, with their IDs, flags and paths.
// None as for FindMountOf.
MountList ReadSubtree(const Scope& scope, const Fd& root);
// The same for a mount that may have been closed since. It takes both of its IDs.
MountList ReadSubtree(const Scope& scope, MountKey top);

}  // namespace fsinfo
