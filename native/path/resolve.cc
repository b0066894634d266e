#include "path/resolve.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <climits>

#include "os/error.h"
#include "os/files.h"
#include "os/syscalls.h"
#include "path/walker.h"
#include "pool/gate.h"

namespace fsinfo {
namespace {

constexpr Gate kAnyPath{Gate::Kind::kAnyPath};

Fd OpenByKernel(const std::string& path, PathRules rules) {
  const int flags = O_PATH | (rules.follow_symlinks ? 0 : O_NOFOLLOW);
  // O_DIRECTORY is what triggers an automount.
  Fd file = OpenAt(AT_FDCWD, path.c_str(), flags | (rules.automount ? O_DIRECTORY : 0));
  if (!file && errno == ENOTDIR && rules.automount) file = OpenAt(AT_FDCWD, path.c_str(), flags);
  Check(file.get(), "open");
  return file;
}

Fd OpenOwnPath(const std::string& path, PathRules rules) {
  if (const GatePass pass{kAnyPath, GatePass::IfRoom{}}) return OpenByKernel(path, rules);

  // Other look-ups are stuck. A trial walk waits at the gate of the very filesystem that hangs, if
  // this path meets one. The answer is still the kernel's, with its rules for symlinks.
  PathWalker walker(nullptr);
  try {
    walker.Walk(path, rules.follow_symlinks, rules.automount);
  } catch (const SystemError&) {  // NOLINT(bugprone-empty-catch): the kernel has the last word
  }
  const GatePass pass(walker.last_gate());
  return OpenByKernel(path, rules);
}

void CheckIsDirectory(const Fd& file) {
  // Not the gate of its names: this is answered from the cache, while they may all be stuck.
  const GatePass pass({Gate::Kind::kFileType, Identify(file.get(), false).FilesystemKey()});
  abi::Statx status;
  constexpr int kFlags = AT_EMPTY_PATH | abi::kAtStatxDontSync;
  if (sys::Statx(file.get(), "", kFlags, abi::kStatxType, status) < 0) {
    struct stat plain {};
    Check(fstat(file.get(), &plain), "fstat");
    status.mode = plain.st_mode;
  }
  if (!S_ISDIR(status.mode)) throw SystemError{ENOTDIR, "open"};
}

}  // namespace

Fd OpenPath(const Process* process, const std::string& path, PathRules rules) {
  if (path.size() >= PATH_MAX) throw SystemError{ENAMETOOLONG, "open"};
  const auto open = [process](const std::string& name, PathRules how) {
    if (process == nullptr) return OpenOwnPath(name, how);
    return PathWalker(process).Walk(name, how.follow_symlinks, how.automount);
  };
  if (rules.automount || !HasTrailingSlash(path)) return open(path, rules);

  Fd directory = open(path.substr(0, path.find_last_not_of('/') + 1), {});
  CheckIsDirectory(directory);
  return directory;
}

Fd OpenMountPoint(const Process* process, const std::string& path) {
  if (path.size() >= PATH_MAX) return PathWalker(process).Walk(path, false, false);
  return OpenPath(process, path, {.follow_symlinks = false});
}

std::optional<Identity> TryIdentifyPath(const std::string& path, PathRules rules,
                                        bool want_unique_id) {
  if (path.empty() || HasTrailingSlash(path)) return std::nullopt;
  const GatePass pass(kAnyPath, GatePass::IfRoom{});
  if (!pass) return std::nullopt;
  const int flags =
      (rules.follow_symlinks ? 0 : AT_SYMLINK_NOFOLLOW) | (rules.automount ? 0 : AT_NO_AUTOMOUNT);
  return IdentifyByStatx(AT_FDCWD, path.c_str(), flags, want_unique_id);
}

}  // namespace fsinfo
