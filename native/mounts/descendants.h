#pragma once

#include "mounts/view.h"
#include "record/mount_list.h"

namespace fsinfo {

enum class Depth { kChildren, kAll };

// The mounts below `top`, in the kernel's order.
MountList ReadDescendants(const View& view, const MountRecord& top, Depth depth);

}  // namespace fsinfo
