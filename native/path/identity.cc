#include "path/identity.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <charconv>

#include "os/error.h"
#include "os/files.h"
#include "os/support.h"
#include "os/syscalls.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

// Leaves errno set when it gives nothing.
std::optional<Identity> CallStatx(int directory, const char* path, int flags, bool want_unique_id) {
  flags |= abi::kAtStatxDontSync;
  abi::Statx status;
  // The small ID comes unasked. An empty mask is also all that another user's FUSE mount allows.
  const uint32_t mask = want_unique_id ? abi::kStatxMntIdUnique : 0;
  long result = sys::Statx(directory, path, flags, mask, status);
  if (result < 0 && errno == EACCES && mask != 0) {
    result = sys::Statx(directory, path, flags, 0, status);
  }
  if (result < 0) {
    ThrowIfShortage("statx");
    return std::nullopt;
  }

  Identity identity;
  identity.device = {status.dev_major, status.dev_minor};
  if (status.mask & abi::kStatxMntIdUnique) identity.mount.unique_id = status.mnt_id;
  if (status.mask & abi::kStatxMntId) identity.mount.id = status.mnt_id;
  if (status.attributes_mask & abi::kStatxAttrMountRoot) {
    identity.is_mount_root = (status.attributes & abi::kStatxAttrMountRoot) != 0;
  }
  return identity;
}

// Linux 7.0
std::optional<Identity> IdentifyByStatmount(int fd) {
  if (!MountCalls().by_fd) return std::nullopt;
  StatmountClient client({});
  const auto reply = client.TryStatFile(fd, abi::kSbBasic | abi::kMntBasic);
  if (!reply) return std::nullopt;
  const abi::Statmount& mount = reply->fixed();
  return Identity{.mount = {.unique_id = mount.mnt_id},
                  .device = Identity::Device{mount.sb_dev_major, mount.sb_dev_minor},
                  .is_mount_root = {}};
}

// Linux 3.15
uint32_t MountIdByFdinfo(int fd) {
  constexpr std::string_view kLabel = "\nmnt_id:\t";
  const auto info = ReadAll(OpenOwnProcFile("fdinfo/" + std::to_string(fd), O_RDONLY));
  const size_t label = info ? info->find(kLabel) : std::string::npos;
  uint32_t id = 0;
  if (info && label != std::string::npos) {
    std::from_chars(info->data() + label + kLabel.size(), info->data() + info->size(), id);
  }
  return id;
}

// The last resort, since some filesystems refuse it, and an exported overlay may copy up for it.
uint32_t MountIdByHandle(int fd) {
  file_handle no_room{};
  int id = 0;
  const bool answered =
      name_to_handle_at(fd, "", &no_room, &id, AT_EMPTY_PATH) == 0 || errno == EOVERFLOW;
  return answered ? id : 0;
}

}  // namespace

uint64_t Identity::FilesystemKey() const {
  constexpr uint64_t kNoDevice = uint64_t{1} << 63;
  return device ? uint64_t{device->major} << 32 | device->minor : kNoDevice | mount.id;
}

std::optional<Identity> IdentifyByStatx(int directory, const char* path, int flags,
                                        bool want_unique_id) {
  const std::optional<Identity> identity = CallStatx(directory, path, flags, want_unique_id);
  if (identity) return identity->mount != MountKey{} ? identity : std::nullopt;
  const int code = errno;
  if (IsRefusal(code)) return std::nullopt;
  // No errno tells a path that leads nowhere from a file whose filesystem has failed. O_PATH does,
  // since it resolves the path and asks nothing about the file.
  if (OpenAt(directory, path, O_PATH | ((flags & AT_SYMLINK_NOFOLLOW) ? O_NOFOLLOW : 0))) {
    return std::nullopt;
  }
  throw SystemError{code, "statx"};
}

Identity Identify(int fd, bool want_unique_id) {
  std::optional<Identity> told = CallStatx(fd, "", AT_EMPTY_PATH, want_unique_id);
  if (!told && want_unique_id && !IsRefusal(errno)) told = IdentifyByStatmount(fd);
  Identity identity = told.value_or(Identity{});
  if (identity.mount != MountKey{}) return identity;
  Check(fcntl(fd, F_GETFD), "statx");
  identity.mount.id = MountIdByFdinfo(fd);
  if (identity.mount.id == 0) identity.mount.id = MountIdByHandle(fd);
  return identity;
}

uint32_t MountIdOf(int fd) {
  const uint32_t id = MountIdByFdinfo(fd);
  return id != 0 ? id : Identify(fd, false).mount.id;
}

bool IsSameFile(int fd, int other) {
  // On a filesystem that has failed, both are 0.
  const auto inode_of = [](int file) -> uint64_t {
    abi::Statx cached;
    constexpr int kFlags = AT_EMPTY_PATH | abi::kAtStatxDontSync;
    if (sys::Statx(file, "", kFlags, abi::kStatxIno, cached) == 0) return cached.ino;
    struct stat status {};
    return IsRefusal(errno) && fstat(file, &status) == 0 ? status.st_ino : 0;
  };
  return MountIdOf(fd) == MountIdOf(other) && inode_of(fd) == inode_of(other);
}

bool IsDirectory(int fd) {
  // A full stat makes NFS flush the file's writes.
  abi::Statx cached;
  if (sys::Statx(fd, "", AT_EMPTY_PATH | abi::kAtStatxDontSync, abi::kStatxType, cached) == 0) {
    return S_ISDIR(cached.mode);
  }
  if (struct stat status{}; IsRefusal(errno) && fstat(fd, &status) == 0) {
    return S_ISDIR(status.st_mode);
  }
  // The kernel refuses to start a walk at anything else, and does so before it asks the filesystem.
  return !ReadLinkAt(fd, ".") && errno != ENOTDIR && errno != EBADF;
}

}  // namespace fsinfo
