// For the two steps that need a name: umount2, which a descriptor of the mount would make busy, and
// the opening of what mount(2) or a helper has mounted. Both get the last name alone, in a
// directory that is held open.
#pragma once

#include <string>

#include "context/place.h"
#include "os/fd.h"

namespace fsinfo {

struct DirectoryEntry {
  Fd directory;
  // As the *at calls take it. It is ".." for the caller's root, since only a step arrives on what
  // is mounted there. It is empty if no name leads to the file, and `directory` is then the file
  // itself.
  std::string name;

  // Opens what it leads to now, with O_PATH and no link followed. Leaves errno set if that is
  // nothing.
  Fd TryOpen() const;
  Fd Open() const;
};

// Whether a path ends in the name of an entry, and not in a slash or a dot.
bool EndsInName(const std::string& path);

// The entry at the end of a place's path, or of the links that it ends in.
DirectoryEntry OpenEntry(const Place& place, bool follow_symlinks);

// The entry of a path from the mount table, as seen from `top`. No link is followed.
DirectoryEntry OpenEntryBelow(const Fd& top, const std::string& path);

}  // namespace fsinfo
