#include "evidence/evidence.h"

#include <fcntl.h>
#include <linux/dqblk_xfs.h>
#include <linux/magic.h>
#include <linux/quota.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "evidence/drivers.h"
#include "evidence/ext_superblock.h"
#include "evidence/kernel_files.h"
#include "evidence/udev.h"
#include "os/error.h"
#include "os/files.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

constexpr long kQuotactlFd = abi::kSyscallBase + 443;   // 5.14
constexpr long kFileGetattr = abi::kSyscallBase + 468;  // 6.17
constexpr uint32_t kStatxBasicAndBirth = 0xfff;
constexpr uint32_t kStatxSubvolume = 0x8000;

void AskStatx(const EvidenceSubject& subject, Evidence& evidence) {
  // NFS flushes a file's writes before it gives fresh times, so a file is asked for cached ones.
  const bool has_directory = subject.directory >= 0;
  const int flags = AT_EMPTY_PATH | AT_NO_AUTOMOUNT | (has_directory ? 0 : abi::kAtStatxDontSync);
  const uint32_t mask = kStatxBasicAndBirth | abi::kStatxMntId | kStatxSubvolume;
  const int object = has_directory ? subject.directory : subject.target;
  abi::Statx status;
  if (sys::Statx(object, "", flags, mask, status) != 0) return ThrowIfShortage("statx");
  evidence.emplace_back("statx.mask", std::to_string(status.mask));
  evidence.emplace_back("statx.attributes", std::to_string(status.attributes));
  evidence.emplace_back("statx.attributesMask", std::to_string(status.attributes_mask));
}

void AskQuotas(int target, Evidence& evidence) {
  fs_quota_stat state{};
  const auto ask = [&](int fd) {
    return syscall(kQuotactlFd, fd, QCMD(Q_XGETQSTAT, USRQUOTA), 0, &state);
  };
  // ENOSYS means that no quota is on, provided that the call itself exists.
  if (ask(target) == 0 || (errno == ENOSYS && ask(-1) != 0 && errno == EBADF)) {
    evidence.emplace_back("quotas", std::to_string(state.qs_flags));
  } else {
    ThrowIfShortage("quotactl_fd");
  }
}

// Reading an attribute that is not there shows whether its kind is supported.
void AskXattrs(int directory, const Fd& opened, Evidence& evidence) {
  const std::string path = NameInProc(directory);
  const auto ask = [&](const char* fact, const char* name) {
    const ssize_t size = opened ? fgetxattr(opened.get(), name, nullptr, 0)
                                : getxattr(path.c_str(), name, nullptr, 0);
    if (size >= 0 || errno == ENODATA) {
      evidence.emplace_back(fact, "1");
    } else if (errno == EOPNOTSUPP) {
      evidence.emplace_back(fact, "");
    } else {
      ThrowIfShortage("getxattr");
    }
  };
  ask("userXattrs", "user.fsinfo");
  ask("posixAcls", "system.posix_acl_access");
}

// From Linux 7.2 these say how names treat case, and nothing is opened for them.
void AskXflags(int directory, Evidence& evidence) {
  std::array<uint64_t, 3> attributes{};  // The flags come first.
  if (syscall(kFileGetattr, directory, ".", attributes.data(), sizeof attributes, 0) != 0) {
    return ThrowIfShortage("file_getattr");
  }
  evidence.emplace_back("xflags", std::to_string(attributes[0]));
}

void AskBlockDevice(const EvidenceSubject& subject, Evidence& evidence) {
  const auto device = LinkedName("/sys/dev/block/" + std::to_string(subject.major) + ":" +
                                 std::to_string(subject.minor));
  if (!device) return;
  evidence.emplace_back("device", *device);
  if (subject.magic != EXT4_SUPER_MAGIC) return;
  // Unlike mountinfo, this has the options that are the superblock's own defaults.
  if (auto options = ReadKernelFile("/proc/fs/ext4/" + *device + "/options")) {
    evidence.emplace_back("ext4.options", *options);
  }
}

// FAT keeps local time, by the kernel's idea of the zone, which libc no longer passes on.
void AskTimeZone(Evidence& evidence) {
  struct timezone zone {};
  if (syscall(SYS_gettimeofday, nullptr, &zone) == 0) {
    evidence.emplace_back("minutesWest", std::to_string(zone.tz_minuteswest));
  }
}

bool Has(const Evidence& evidence, std::string_view name) {
  return std::ranges::any_of(
      evidence, [name](const auto& fact) { return fact.first == name && !fact.second.empty(); });
}

void AskThroughDirectory(const EvidenceSubject& subject, Evidence& evidence) {
  // "." crosses no mount point, so it triggers no automount either.
  const Fd opened =
      TakesIoctls(subject) ? OpenAt(subject.directory, ".", O_RDONLY | O_DIRECTORY) : Fd();
  if (opened) AskDriver(subject, opened.get(), evidence);
  // ext4 tells its label only from Linux 5.17, and its UUID from 6.0.
  if (opened && subject.magic == EXT4_SUPER_MAGIC && !Has(evidence, "uuid") &&
      !Has(evidence, "driverUuid")) {
    AskUdev(subject, {}, evidence);
  }
  if (KeepsXflags(subject)) AskXflags(subject.directory, evidence);
  AskXattrs(subject.directory, opened, evidence);
}

}  // namespace

Evidence CollectEvidence(const EvidenceSubject& subject) {
  Evidence evidence;
  AskStatx(subject, evidence);
  AskQuotas(subject.target, evidence);
  if (auto enabled = ReadKernelFile("/proc/sys/fs/leases-enable")) {
    evidence.emplace_back("leasesEnabled", *enabled);
  }
  // Without its mount, a file of an overlay comes with the device of its layer.
  if (subject.major != 0 && subject.magic != OVERLAYFS_SUPER_MAGIC)
    AskBlockDevice(subject, evidence);
  if (subject.magic == MSDOS_SUPER_MAGIC) AskTimeZone(evidence);
  if (subject.directory >= 0) AskThroughDirectory(subject, evidence);
  // ext4 tells its size only from Linux 6.18.
  if (subject.wants_size && subject.magic == EXT4_SUPER_MAGIC && !Has(evidence, "formattedSize")) {
    if (const auto size = ReadExtSize({subject.major, subject.minor})) {
      evidence.emplace_back("formattedSize", std::to_string(*size));
    }
  }
  return evidence;
}

}  // namespace fsinfo
