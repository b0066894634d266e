#include "evidence/drivers.h"

#include <linux/btrfs.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <linux/magic.h>
#include <linux/msdos_fs.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "devices/btrfs.h"
#include "evidence/kernel_files.h"
#include "evidence/uuid.h"
#include "os/error.h"

namespace fsinfo {
namespace {

// What follows is newer than the headers that we build with, or is not among them.
constexpr uint64_t kFuseMagic = 0x65735546;
constexpr uint64_t kCifsMagic = 0xff534d42;
constexpr uint64_t kSmb2Magic = 0xfe534d42;
constexpr uint64_t kExfatMagic = 0x2011bab0;
constexpr uint64_t kErofsMagic = 0xe0f5e1e2;
constexpr uint64_t kBcachefsMagic = 0xca451a4e;

struct VfsUuid {
  uint8_t length;
  Uuid bytes;
};
constexpr auto kGetVfsUuid = _IOR(0x15, 0, VfsUuid);  // 6.9

struct Ext4Uuid {
  uint32_t length = sizeof(Uuid), flags = 0;
  Uuid bytes{};
};
constexpr auto kGetExt4Uuid = _IOR('f', 44, uint64_t);  // 6.0; its size leaves out the bytes.

struct Ext4Parameters {
  std::array<char, 32> before;
  uint64_t blocks;
  std::array<char, 24> between;
  uint32_t compat, incompat, ro_compat;
  std::array<char, 156> after;
};
static_assert(sizeof(Ext4Parameters) == 232);
constexpr auto kGetExt4Parameters = _IOR('f', 45, Ext4Parameters);  // 6.18

struct XfsGeometry {
  uint32_t block_size, realtime_extent, group_blocks, groups, log_blocks, sector_size, inode_size;
  uint32_t inode_percentage;
  uint64_t data_blocks, realtime_blocks, realtime_extents, log_start;
  Uuid uuid;
  uint32_t stripe_unit, stripe_width, version, flags;
  std::array<uint32_t, 4> after;
};
static_assert(sizeof(XfsGeometry) == 112);
constexpr auto kGetXfsGeometry = _IOR('X', 124, XfsGeometry);

std::string Bytes(const Uuid& uuid) { return {uuid.begin(), uuid.end()}; }

// By bisection. Gives nothing if all offsets are in range, or none is.
template <typename InRange>
std::optional<uint64_t> FirstOutOfRange(InRange in_range) {
  uint64_t inside = 0;
  uint64_t outside = INT64_MAX;
  if (!in_range(inside) || in_range(outside)) return std::nullopt;
  while (outside - inside > 1) {
    const uint64_t middle = inside + (outside - inside) / 2;
    (in_range(middle) ? inside : outside) = middle;
  }
  return outside;
}

class Driver {
 public:
  Driver(const EvidenceSubject& subject, int directory, Evidence& evidence)
      : subject_(subject), directory_(directory), evidence_(evidence) {}

  void AskUuid() {
    if (VfsUuid uuid{}; Ask(kGetVfsUuid, uuid, "uuid")) {
      Add("uuid", Bytes(uuid.bytes).substr(0, uuid.length));
    }
  }

  void AskLabelAndFlags() {
    if (std::array<char, FSLABEL_MAX + 1> label{}; Ask(FS_IOC_GETFSLABEL, label)) {
      Add("label", label.data());
    }
    if (uint32_t flags = 0; Ask(FS_IOC_GETFLAGS, flags, "inodeFlags")) Add("inodeFlags", flags);
  }

  void AskExt4() {
    if (Ext4Uuid uuid; Ask(kGetExt4Uuid, uuid)) Add("driverUuid", Bytes(uuid.bytes));
    if (Ext4Parameters parameters{}; Ask(kGetExt4Parameters, parameters)) {
      Add("ext4.compat", parameters.compat);
      Add("ext4.incompat", parameters.incompat);
      Add("ext4.roCompat", parameters.ro_compat);
      Add("formattedSize", parameters.blocks * subject_.block_size);
    }
    FindLargestSize();
  }

  void AskXfs() {
    XfsGeometry geometry{};
    if (!Ask(kGetXfsGeometry, geometry)) return;
    Add("driverUuid", Bytes(geometry.uuid));
    Add("xfs.flags", geometry.flags);
    Add("xfs.inodeSize", geometry.inode_size);
    Add("xfs.groupBlocks", geometry.group_blocks);
    Add("xfs.dataBlocks", geometry.data_blocks);
    Add("formattedSize", geometry.data_blocks * geometry.block_size);
  }

  void AskBtrfs() {
    if (btrfs_ioctl_feature_flags features{}; Ask(BTRFS_IOC_GET_FEATURES, features)) {
      Add("btrfs.incompat", features.incompat_flags);
    }
    btrfs::Info info{};
    if (!Ask(BTRFS_IOC_FS_INFO, info)) return;
    if (subject_.wants_size) AskBtrfsSize(info);
    Add("btrfs.nodeSize", info.node_size);
    const std::string home = "/sys/fs/btrfs/" + Spell(info.uuid);
    // Since 6.7 a copy of a mounted image goes by a random UUID, and its own is the other one.
    const bool renamed = ReadKernelFile(home + "/temp_fsid") == "1\n";
    Add("driverUuid", Bytes(renamed ? info.metadata_uuid : info.uuid));
    if (auto device = OnlyEntry(home + "/devices")) Add("device", *device);
  }

  // Each device has a size of its own in the filesystem. The IDs have gaps where one was removed.
  void AskBtrfsSize(const btrfs::Info& info) {
    uint64_t total = 0;
    for (uint64_t id = 1; id <= info.last_device; id++) {
      btrfs_ioctl_dev_info_args device{};
      device.devid = id;
      if (Ask(BTRFS_IOC_DEV_INFO, device)) {
        total += device.total_bytes;
      } else if (errno != ENODEV) {
        return;
      }
    }
    Add("formattedSize", total);
  }

  void AskFat() {
    if (uint32_t serial = 0; Ask(FAT_IOCTL_GET_VOLUME_ID, serial)) Add("fat.serial", serial);
  }

  // FIEMAP checks its offset against the largest size before it checks its flags. So with a flag
  // that does not exist it maps nothing, and says EBADR for just the offsets that are in range.
  void FindLargestSize() {
    const auto in_range = [this](uint64_t offset) {
      fiemap request{};
      request.fm_start = offset;
      request.fm_length = 1;
      request.fm_flags = 1U << 31;
      return !Ask(FS_IOC_FIEMAP, request) && errno == EBADR;
    };
    if (const auto size = FirstOutOfRange(in_range)) Add("largestSize", *size);
  }

  // For a driver without FIEMAP, whose directories can seek as far as a file can reach.
  void FindLargestOffset() {
    const auto in_range = [this](uint64_t offset) {
      return lseek(directory_, static_cast<off_t>(offset), SEEK_SET) >= 0;
    };
    if (const auto offset = FirstOutOfRange(in_range)) Add("largestSize", *offset - 1);
  }

 private:
  // `lacking` names the fact to record as empty if the driver has no such call.
  template <typename Argument>
  bool Ask(unsigned long request, Argument& argument, const char* lacking = nullptr) {
    if (ioctl(directory_, request, &argument) == 0) return true;
    ThrowIfShortage("ioctl");
    if (lacking != nullptr && (errno == ENOTTY || errno == EOPNOTSUPP)) Add(lacking, "");
    return false;
  }

  void Add(const char* name, const std::string& value) { evidence_.emplace_back(name, value); }
  void Add(const char* name, uint64_t value) { Add(name, std::to_string(value)); }

  const EvidenceSubject& subject_;
  int directory_;
  Evidence& evidence_;
};

}  // namespace

bool TakesIoctls(const EvidenceSubject& subject) {
  if (subject.major != 0) return subject.magic != kFuseMagic;
  switch (subject.magic) {
    case BTRFS_SUPER_MAGIC:
    case kBcachefsMagic:
    case kErofsMagic:
    case TMPFS_MAGIC:
    case OVERLAYFS_SUPER_MAGIC:
    case SYSFS_MAGIC:
    case CGROUP_SUPER_MAGIC:
    case CGROUP2_SUPER_MAGIC:
      return true;
    default:
      return false;
  }
}

bool KeepsXflags(const EvidenceSubject& subject) {
  return subject.magic == NFS_SUPER_MAGIC || subject.magic == kCifsMagic ||
         subject.magic == kSmb2Magic;
}

void AskDriver(const EvidenceSubject& subject, int directory, Evidence& evidence) {
  Driver driver(subject, directory, evidence);
  driver.AskUuid();
  // Overlay would pass the question of flags to a layer, which may be FUSE.
  if (subject.magic == OVERLAYFS_SUPER_MAGIC) return;
  driver.AskLabelAndFlags();
  if (subject.magic == EXT4_SUPER_MAGIC) driver.AskExt4();
  if (subject.magic == XFS_SUPER_MAGIC) driver.AskXfs();
  if (subject.magic == BTRFS_SUPER_MAGIC) driver.AskBtrfs();
  if (subject.magic == MSDOS_SUPER_MAGIC) driver.AskFat();
  if (subject.magic == kExfatMagic) driver.FindLargestOffset();
  if (subject.magic == F2FS_SUPER_MAGIC) driver.FindLargestSize();
}

}  // namespace fsinfo
