// The parts of the kernel's ABI that are newer than the headers we may be built with.
#pragma once

#include <sys/syscall.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace fsinfo::abi {

// Since Linux 5.1 all architectures number new calls alike, but for a constant offset.
#if defined(__alpha__)
constexpr long kSyscallBase = 110;
#elif defined(__mips__)
constexpr long kSyscallBase = __NR_Linux;
#else
constexpr long kSyscallBase = 0;
#endif
constexpr long kSysFsopen = kSyscallBase + 430;
constexpr long kSysOpenat2 = kSyscallBase + 437;
constexpr long kSysStatmount = kSyscallBase + 457;
constexpr long kSysListmount = kSyscallBase + 458;

struct MountRequest {
  uint32_t size = sizeof(MountRequest);
  int32_t fd = 0;  // Of a namespace, or with kStatmountByFd of any file on the mount.
  uint64_t mnt_id = 0;
  uint64_t param = 0;
  uint64_t mnt_ns_id = 0;
};
static_assert(sizeof(MountRequest) == 32);

constexpr uint64_t kListFromRoot = ~uint64_t{0};  // LSMT_ROOT
constexpr unsigned kListReverse = 0x1;
constexpr unsigned kStatmountByFd = 0x1;

enum StatmountMask : uint64_t {
  kSbBasic = 0x1,
  kMntBasic = 0x2,
  kPropagateFrom = 0x4,
  kMntRoot = 0x8,
  kMntPoint = 0x10,
  kFsType = 0x20,
  kMntOpts = 0x80,
  kFsSubtype = 0x100,
  kSbSource = 0x200,
  kOptArray = 0x400,
  kOptSecArray = 0x800,
  kSupportedMask = 0x1000,
  kMntUidmap = 0x2000,
  kMntGidmap = 0x4000,
};

// Strings follow it, and its string fields are offsets from its end.
struct Statmount {
  uint32_t size;
  uint32_t mnt_opts;
  uint64_t mask;
  uint32_t sb_dev_major;
  uint32_t sb_dev_minor;
  uint64_t sb_magic;
  uint32_t sb_flags;
  uint32_t fs_type;
  uint64_t mnt_id;
  uint64_t mnt_parent_id;
  uint32_t mnt_id_old;
  uint32_t mnt_parent_id_old;
  uint64_t mnt_attr;
  uint64_t mnt_propagation;
  uint64_t mnt_peer_group;
  uint64_t mnt_master;
  uint64_t propagate_from;
  uint32_t mnt_root;
  uint32_t mnt_point;
  uint64_t mnt_ns_id;
  uint32_t fs_subtype;
  uint32_t sb_source;
  uint32_t opt_num;
  uint32_t opt_array;
  uint32_t opt_sec_num;
  uint32_t opt_sec_array;
  uint64_t supported_mask;
  uint32_t mnt_uidmap_num;
  uint32_t mnt_uidmap;
  uint32_t mnt_gidmap_num;
  uint32_t mnt_gidmap;
  std::array<uint64_t, 43> reserved;
};
static_assert(sizeof(Statmount) == 512);
static_assert(offsetof(Statmount, mnt_root) == 104 && offsetof(Statmount, supported_mask) == 144);

enum SuperblockFlag : uint32_t {
  kSbReadOnly = 0x1,
  kSbSynchronous = 0x10,
  kSbDirsync = 0x80,
  kSbLazytime = 0x2000000,
};

enum MountAttribute : uint32_t {
  kAttrReadOnly = 0x1,
  kAttrNosuid = 0x2,
  kAttrNodev = 0x4,
  kAttrNoexec = 0x8,
  kAttrAtimeMask = 0x70,  // Holds one of the next three.
  kAttrRelatime = 0x0,
  kAttrNoatime = 0x10,
  kAttrStrictatime = 0x20,
  kAttrNodiratime = 0x80,
  kAttrIdmap = 0x100000,
  kAttrNosymfollow = 0x200000,
};

enum PropagationFlag : uint64_t {
  kUnbindable = 0x20000,
  kSlave = 0x80000,
  kShared = 0x100000,
};

struct StatxTimestamp {
  int64_t sec;
  uint32_t nsec;
  uint32_t reserved;
};

struct Statx {
  uint32_t mask;
  uint32_t blksize;
  uint64_t attributes;
  uint32_t nlink;
  uint32_t uid;
  uint32_t gid;
  uint16_t mode;
  uint16_t spare;
  uint64_t ino;
  uint64_t size;
  uint64_t blocks;
  uint64_t attributes_mask;
  StatxTimestamp atime, btime, ctime, mtime;
  uint32_t rdev_major;
  uint32_t rdev_minor;
  uint32_t dev_major;
  uint32_t dev_minor;
  uint64_t mnt_id;
  uint32_t dio_mem_align;
  uint32_t dio_offset_align;
  uint64_t subvol;
  uint32_t atomic_write_unit_min;
  uint32_t atomic_write_unit_max;
  uint32_t atomic_write_segments_max;
  uint32_t dio_read_offset_align;
  uint32_t atomic_write_unit_max_opt;
  std::array<uint32_t, 17> reserved;
};
static_assert(sizeof(Statx) == 256 && offsetof(Statx, mnt_id) == 144);

constexpr uint32_t kStatxType = 0x1;
constexpr uint32_t kStatxIno = 0x100;
constexpr uint32_t kStatxMntId = 0x1000;
constexpr uint32_t kStatxMntIdUnique = 0x4000;
constexpr uint64_t kStatxAttrMountRoot = 0x2000;
constexpr int kAtStatxDontSync = 0x4000;

struct OpenHow {
  uint64_t flags = 0;
  uint64_t mode = 0;
  uint64_t resolve = 0;
};

constexpr uint64_t kResolveNoMagiclinks = 0x2;
constexpr uint64_t kResolveNoSymlinks = 0x4;
constexpr uint64_t kResolveInRoot = 0x10;
constexpr uint64_t kResolveCached = 0x20;

constexpr unsigned kFanReportMnt = 0x4000;
constexpr unsigned kFanMarkMntns = 0x110;
constexpr uint64_t kFanMntAttach = 0x01000000;
constexpr uint64_t kFanMntDetach = 0x02000000;

}  // namespace fsinfo::abi
