#include "evidence/ext_superblock.h"

#include <endian.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>

#include "evidence/kernel_files.h"
#include "os/error.h"
#include "os/files.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

// Little-endian.
struct ExtSuperblock {
  uint32_t inodes, blocks_low;
  std::array<char, 16> before_block_size;
  uint32_t log_block_size;  // Of KiB.
  std::array<char, 28> before_magic;
  uint16_t magic;
  std::array<char, 38> before_incompat;
  uint32_t incompat;
  std::array<char, 236> before_blocks_high;
  uint32_t blocks_high;
};
static_assert(offsetof(ExtSuperblock, magic) == 0x38 && offsetof(ExtSuperblock, incompat) == 0x60 &&
              offsetof(ExtSuperblock, blocks_high) == 0x150);

// Whatever else has the name in /dev is not opened.
Fd OpenDeviceNode(DeviceNumber device) {
  std::optional<std::string> name = LinkedName("/sys/dev/block/" + device.ToString());
  if (!name) return {};
  std::ranges::replace(*name, '!', '/');
  const Fd node = OpenAt(AT_FDCWD, ("/dev/" + *name).c_str(), O_PATH);
  struct stat status {};
  if (!node || fstat(node.get(), &status) < 0 || !S_ISBLK(status.st_mode) ||
      status.st_rdev != makedev(device.major, device.minor)) {
    return {};
  }
  return OpenAt(AT_FDCWD, NameInProc(node.get()).c_str(), O_RDONLY | O_NONBLOCK);
}

}  // namespace

// The driver keeps its superblock in the device's page cache, so a plain read finds the present
// one.
std::optional<uint64_t> ReadExtSize(DeviceNumber device) {
  constexpr off_t kOffset = 1024;
  constexpr uint32_t kIncompat64Bit = 0x80;
  constexpr uint32_t kLargestLog = 6;
  const Fd file = OpenDeviceNode(device);
  if (!file) return std::nullopt;
  ExtSuperblock super{};
  const ssize_t got =
      sys::Restarting([&] { return pread(file.get(), &super, sizeof super, kOffset); });
  if (got < 0) ThrowIfShortage("read");
  const uint32_t log = le32toh(super.log_block_size);
  if (got != sizeof super || le16toh(super.magic) != EXT4_SUPER_MAGIC || log > kLargestLog) {
    return std::nullopt;
  }
  const uint64_t high = (le32toh(super.incompat) & kIncompat64Bit) ? le32toh(super.blocks_high) : 0;
  return (high << 32 | le32toh(super.blocks_low)) << (10 + log);
}

}  // namespace fsinfo
