// umount2 takes no descriptor, and removes whichever mount is topmost where its path ends.
#pragma once

#include "context/attempt.h"
#include "context/entry.h"
#include "context/mount_namespace.h"
#include "context/place.h"

namespace fsinfo {

// Removes the topmost mount at a path, or the mount whose root a descriptor is. That one is busy by
// the descriptor, and so can only be detached. `flags` are those of umount2.
void Unmount(const Attempt& attempt, const Place& place, int flags);

// Removes the topmost mount at an entry. Returns an errno, or 0. It is ENOENT if that mount has
// another small ID than `id`, unless that is 0.
int TryUnmount(const MountNamespace& space, const DirectoryEntry& entry, int flags, uint32_t id);

// Unless it is lazy, the kernel answers an unmount of the caller's root by making its filesystem
// read-only. This throws EBUSY instead.
void CheckIsNotOwnRoot(int directory, const std::string& path, int flags);

// Throws EBUSY if another mount is stacked on this one or, unless `with_children`, mounted anywhere
// on it. False if the table does not have the mount.
bool CheckMayDetach(const Scope& scope, const Fd& mount, bool with_children);

// Detaches a mount that a call has made and must not leave. The mounts that it is a copy of
// stay. If it stays too, the error says so.
void TakeBack(const MountNamespace& space, const Fd& mount, bool with_children);

// That error. src/context/attempt.ts knows it by its system call.
SystemError MountStays(const std::string& reason);

}  // namespace fsinfo
