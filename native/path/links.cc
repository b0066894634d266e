#include "path/links.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <charconv>

#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

struct statfs FilesystemOf(const Fd& file) {
  struct statfs status {};
  Check(fstatfs(file.get(), &status), "statfs");
  return status;
}

// The last of the four on the line "Uid:".
uid_t FilesystemUidOf(const Process* process) {
  if (process == nullptr) return geteuid();
  const std::string status = ReadAll(process->Open("status", O_RDONLY)).value_or("");
  const size_t end = status.find("\nGid:");
  uid_t uid = 0;
  if (end == std::string::npos ||
      std::from_chars(&status[status.rfind('\t', end) + 1], &status[end], uid).ec != std::errc()) {
    throw SystemError{EIO, "read", "the status of the process names no user"};
  }
  return uid;
}

bool IsProtectedLink(const Process* process, const Fd& directory, const Fd& link) {
  constexpr mode_t kLikeTmp = S_ISVTX | S_IWOTH;
  const struct stat parent = StatusOf(directory);
  if ((parent.st_mode & kLikeTmp) != kLikeTmp) return false;
  const uid_t owner = StatusOf(link).st_uid;
  if (owner == parent.st_uid || owner == FilesystemUidOf(process)) return false;
  // A setting that cannot be read counts as on.
  return ReadAll(OpenAt(AT_FDCWD, "/proc/sys/fs/protected_symlinks", O_RDONLY)) != "0\n";
}

}  // namespace

struct stat StatusOf(const Fd& file) {
  struct stat status {};
  Check(fstat(file.get(), &status), "fstat");
  return status;
}

void CheckMayFollow(const Process* process, const Fd& directory, const Fd& link, bool is_last) {
  if (is_last && IsProtectedLink(process, directory, link)) throw SystemError{EACCES, "open"};
  constexpr int kStNosymfollow = 0x2000;  // Linux 5.10
  if (FilesystemOf(link).f_flags & kStNosymfollow) throw SystemError{ELOOP, "open"};
}

bool IsInProc(const Fd& file) { return FilesystemOf(file).f_type == PROC_SUPER_MAGIC; }

bool IsMagicLink(const Fd& link) {
  // Only what belongs to no process has its inode from this range: PROC_DYNAMIC_FIRST.
  constexpr ino_t kFirstRegistered = 0xF0000000;
  return StatusOf(link).st_ino < kFirstRegistered;
}

}  // namespace fsinfo
