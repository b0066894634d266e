#pragma once

#include <cstdint>
#include <optional>

#include "mounts/lookup.h"

namespace fsinfo {

// Where a file is, learnt without waiting for its filesystem. If that fails statx, as xfs does once
// it has shut down, the mount is still known, and the rest may not be.
struct Identity {
  struct Device {
    uint32_t major;
    uint32_t minor;

    bool operator==(const Device&) const = default;
  };

  MountKey mount;
  std::optional<Device> device;       // Needs statx.
  std::optional<bool> is_mount_root;  // Needs Linux 5.8.

  // The same for all mounts of one filesystem, where the device is known.
  uint64_t FilesystemKey() const;
};

// By statx alone. Gives nothing if that is refused, knows no mount ID, or fails because of the
// file's filesystem. Throws if the path leads nowhere.
std::optional<Identity> IdentifyByStatx(int directory, const char* path, int flags,
                                        bool want_unique_id);

// By any means. The mount's key is all zeros if there are none.
Identity Identify(int fd, bool want_unique_id);

// The small ID of a file's mount, or 0. With /proc it asks no filesystem anything, as statx does
// 9p.
uint32_t MountIdOf(int fd);

// Whether two descriptors have the same inode of the same mount.
bool IsSameFile(int fd, int other);

// Answers on a filesystem that has failed, too. It may wait for one that hangs.
bool IsDirectory(int fd);

}  // namespace fsinfo
