#pragma once

#include "mounts/filter.h"
#include "mounts/view.h"
#include "record/mount_list.h"

namespace fsinfo {

// Every mount of the view, in the kernel's order. While mounts come and go, each one that stays is
// there exactly once, and no mount has another's unique ID.
MountList ReadTable(const View& view);

// What Select would keep of that, for as little as the kernel allows.
MountList ReadSelected(const View& view, const MountFilter& filter);

}  // namespace fsinfo
