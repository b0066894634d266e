// Which mounts a recursive unmount is to remove. That is settled before the first one goes, since
// its mount point can be renamed from then on.
#pragma once

#include <string>
#include <vector>

#include "context/entry.h"
#include "context/mount_namespace.h"
#include "mounts/lookup.h"

namespace fsinfo {

struct UnmountPlan {
  // A mount with all that is mounted on it.
  struct Tree {
    MountKey top;
    uint32_t parent_id;
    std::string path;  // Of its top, if the place is "/".

    // A small ID may have passed to another mount.
    bool IsTop(const MountRecord& mount) const {
      return mount.id == top.id && mount.parent_id == parent_id;
    }
  };

  std::vector<Tree>
      trees;            // A cover comes before what it covers. None if the table lacks the mount.
  MountList mounts;     // At least those of the trees.
  uint32_t top_id = 0;  // Of the topmost mount at the place, if that can be opened.
};

// The mount whose root is `top`, and nothing that it covers.
UnmountPlan PlanSubtree(const Scope& scope, const Fd& top);

// The stack of mounts at a place's entry, and those that it hides. Throws EINVAL if there is none.
UnmountPlan PlanUnmount(const Place& place, const MountNamespace& space,
                        const DirectoryEntry& entry, const std::vector<std::string>& local_types);

}  // namespace fsinfo
