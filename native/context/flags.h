// The flags and the propagation of mounts, by mount_setattr or else by mount(2).
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "context/mount_namespace.h"
#include "os/fd.h"

namespace fsinfo {

// In MOUNT_ATTR_* bits. What it does not name stays.
struct FlagChange {
  uint32_t set = 0;
  uint32_t clear = 0;
  bool recursive = false;
};

// Each is applied in order.
struct Changes {
  std::vector<FlagChange> flags;
  std::vector<uint32_t> propagation;  // MS_SHARED or its like, perhaps with MS_REC.
};

// `mount` is the root of a mount, which may be detached only if there is mount_setattr.
void ChangeFlags(const MountNamespace& space, const Fd& mount,
                 const std::vector<FlagChange>& changes);
void ChangePropagation(const MountNamespace& space, const Fd& mount,
                       const std::vector<uint32_t>& changes);

// Changes the flags and then runs `work`. If either fails, the mount itself gets the `attributes`
// back that it had.
void WithFlags(const MountNamespace& space, const Fd& mount, uint32_t attributes,
               const std::vector<FlagChange>& changes, const std::function<void()>& work);

// The MOUNT_ATTR_* bits that a mount has after these changes.
uint32_t Applied(const std::vector<FlagChange>& changes, uint32_t attributes);

// Maps the IDs of a detached mount as a user namespace does.
void MapIds(const Fd& mount, const Fd& user_namespace, bool recursive);

// The flags by which mount(2) gives a mount exactly these MOUNT_ATTR_* bits.
unsigned long ToMountFlags(uint32_t attributes);

}  // namespace fsinfo
