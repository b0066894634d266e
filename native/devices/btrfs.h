// The number of a btrfs superblock is made up, so the table does not say which devices hold it.
#pragma once

#include <linux/btrfs.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "devices/node.h"
#include "evidence/uuid.h"
#include "os/fd.h"

namespace fsinfo::btrfs {

// For BTRFS_IOC_FS_INFO, with fields that are newer than the headers that we build with.
struct Info {
  uint64_t last_device, devices;
  Uuid uuid;
  uint32_t node_size, sector_size, clone_alignment, checksum;
  uint64_t flags = 1 << 1 | 1 << 2;  // Asks for the next two, which stay 0 before Linux 5.9.
  uint64_t generation;
  Uuid metadata_uuid;
  std::array<char, 944> after;
};
static_assert(sizeof(Info) == sizeof(btrfs_ioctl_fs_info_args));

// Of the filesystem that holds a directory, which is open for reading.
Info InfoAt(const Fd& directory);

// The folder in sysfs with a link to each of its devices. That of a removed one leads nowhere.
std::string DevicesFolder(const Info& info);

// Whether it has given up its last transaction after an error. Its superblock must be read-only, or
// this waits for the next commit.
bool HasAborted(const Fd& directory, const Info& info);

// Each of these gives devices in ascending order, and none where it cannot tell.

// Those of every mounted btrfs.
std::vector<DeviceNumber> AllMembers();
// Those of the filesystem that holds a directory, which is open for reading.
std::vector<DeviceNumber> MembersAt(const Fd& directory);
// Those of the one filesystem that has a device with this usual path. Nothing is looked up.
std::vector<DeviceNumber> MembersWithPath(std::string_view path);
// Those of the one filesystem that has this device.
std::vector<DeviceNumber> MembersWith(DeviceNumber device);

// The subvolume that holds a directory, which is open for reading. It needs no privilege.
std::optional<btrfs_ioctl_get_subvol_info_args> SubvolumeAt(const Fd& directory);

}  // namespace fsinfo::btrfs
