#include "kept/key.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "os/files.h"
#include "os/syscalls.h"
#include "path/identity.h"

namespace fsinfo {

std::optional<CacheKey> CacheKey::Of(const Scope& scope) {
  const Process* process = scope.process.get();
  const pid_t pid = process == nullptr ? 0 : process->pid();
  Fd root = process == nullptr ? Fd() : process->OpenIfPermitted("root", O_PATH);
  if (process != nullptr && !root) return std::nullopt;

  constexpr int kFlags = AT_EMPTY_PATH | abi::kAtStatxDontSync;
  constexpr uint32_t kWanted = abi::kStatxIno | abi::kStatxMntId;
  abi::Statx status;
  if (sys::Statx(root ? root.get() : AT_FDCWD, root ? "" : "/", kFlags, kWanted, status) == 0 &&
      (status.mask & kWanted) == kWanted) {
    return CacheKey{pid, scope.use_statmount, static_cast<uint32_t>(status.mnt_id), status.ino,
                    makedev(status.dev_major, status.dev_minor)};
  }

  if (!root) root = OpenAt(AT_FDCWD, "/", O_PATH);
  const uint32_t mount = root ? Identify(root.get(), false).mount.id : 0;
  if (mount == 0) return std::nullopt;
  // A plain stat can wait for a server, so another process's root goes by its name.
  if (process != nullptr) {
    return CacheKey{pid, scope.use_statmount, mount,
                    std::hash<std::string>()(process->ReadLink("root")), 0};
  }
  struct stat plain {};
  if (fstat(root.get(), &plain) < 0) return std::nullopt;
  return CacheKey{pid, scope.use_statmount, mount, plain.st_ino, plain.st_dev};
}

}  // namespace fsinfo
