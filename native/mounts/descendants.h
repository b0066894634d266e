#pragma once

#include "mounts/lookup.h"
#include "mounts/tree.h"
#include "mounts/view.h"
#include "record/mount_list.h"

namespace fsinfo {

// The mounts below `top`, in the kernel's order. `parts` is as for FindMount, but that any of them
// costs a read of mountinfo before Linux 6.13.
MountList ReadDescendants(const View& view, const MountRecord& top, Depth depth,
                          uint32_t parts = kWholeMount);

}  // namespace fsinfo
