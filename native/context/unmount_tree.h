#pragma once

#include <string>
#include <vector>

#include "context/attempt.h"
#include "context/place.h"

namespace fsinfo {

struct TreeUnmount {
  int flags;                             // Those of umount2.
  std::vector<std::string> local_types;  // Of the filesystems that wait for no server or daemon.
};

// Removes all that is mounted at or below a path: stacks, covers and what they covered. Each mount
// is reached from the directory of the top, through no link, and must have its ID; so no rename
// leads out of the tree. Of a descriptor it removes that mount and those below it.
void UnmountTree(const Attempt& attempt, const Place& place, const TreeUnmount& request);

}  // namespace fsinfo
