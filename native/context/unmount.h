// umount2 takes no descriptor, and removes whichever mount is topmost where its path ends.
#pragma once

#include "context/entry.h"
#include "context/mount_namespace.h"
#include "context/place.h"

namespace fsinfo {

// Removes the topmost mount at a path, or the mount whose root a descriptor is. That one is busy by
// the descriptor, and so can only be detached. `flags` are those of umount2.
void Unmount(const Place& place, int flags);

// The same at an entry, whose file it closes. Returns an errno, or 0.
int TryUnmount(const MountNamespace& space, DirectoryEntry& entry, int flags);

// Unless it is lazy, the kernel answers an unmount of the caller's root by making its filesystem
// read-only. This throws EBUSY instead.
void CheckIsNotOwnRoot(const DirectoryEntry& entry);

// Detaches this very mount. Throws EBUSY if another is stacked on it or, unless `with_children`,
// mounted anywhere on it.
void Detach(const MountNamespace& space, const Fd& mount, bool with_children, int flags);

// The same for a mount that a call has made and must not leave. The mounts that it is a copy of
// stay. If it stays too, the error says so.
void TakeBack(const MountNamespace& space, const Fd& mount, bool with_children);

// That error. src/context/attempt.ts knows it by its system call.
SystemError MountStays(const std::string& reason);

}  // namespace fsinfo
