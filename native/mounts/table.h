#pragma once

#include "mounts/preview.h"
#include "mounts/view.h"
#include "record/mount_list.h"

namespace fsinfo {

// Every mount of the view, in the kernel's order. While mounts come and go, each one that stays is
// there exactly once, and no mount has another's unique ID.
MountList ReadTable(const View& view);

// The same, showing `preview` what it can on the way.
MountList ReadTableWithPreview(const View& view, Preview* preview);

}  // namespace fsinfo
