#pragma once

#include <cstdint>

#include "mounts/view.h"
#include "record/mount_list.h"

namespace fsinfo {

// Names a mount by its unique ID or, where that is 0, by its small one.
struct MountKey {
  uint64_t unique_id = 0;
  uint32_t id = 0;

  bool operator==(const MountKey&) const = default;
  bool Names(const MountRecord& mount) const {
    return unique_id != 0 ? unique_id == mount.unique_id : id == mount.id;
  }
};

// Appends one mount, or returns false if the view has no such mount. `propagate_from` is filled
// only on request.
bool FindMount(const View& view, MountKey key, MountList& out, bool want_propagate_from = false);

// Appends what statmount tells a privileged caller of a mount outside its root: the type and the
// device, but no mount point.
bool FindMountOutsideRoot(const View& view, MountKey key, MountList& out);

}  // namespace fsinfo
