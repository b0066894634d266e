#pragma once

#include <cstdint>
#include <optional>

#include "devices/node.h"

namespace fsinfo {

// The bytes that a mounted ext2, ext3 or ext4 spans, from the superblock on its device. Gives
// nothing if /dev lacks the device, or the caller may not read it.
std::optional<uint64_t> ReadExtSize(DeviceNumber device);

}  // namespace fsinfo
