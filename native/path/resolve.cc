#include "path/resolve.h"

#include <fcntl.h>

#include <climits>

#include "os/error.h"
#include "os/files.h"
#include "path/walker.h"
#include "pool/gate.h"
#include "pool/open_gates.h"

namespace fsinfo {
namespace {

constexpr Gate kAnyPath{Gate::Kind::kAnyPath};

int OpenFlags(PathRules rules) {
  // O_DIRECTORY is what triggers an automount.
  return O_PATH | (rules.follow_symlinks ? 0 : O_NOFOLLOW) | (rules.automount ? O_DIRECTORY : 0);
}

// Whether the kernel's ordinary walk could go where this one must not.
bool IsConfined(const Process* process, const Path& path, PathRules rules) {
  return process != nullptr || path.root || rules.refuse_symlinks;
}

Fd OpenByKernel(const Path& path, PathRules rules) {
  const FixedPath fixed(nullptr, path);
  const auto open = [&](int flags) {
    return OpenAt(fixed.directory(), fixed.name().c_str(), flags);
  };
  Fd file = open(OpenFlags(rules));
  if (!file && errno == ENOTDIR && rules.automount) file = open(OpenFlags(rules) & ~O_DIRECTORY);
  Check(file.get(), "open");
  return file;
}

// Waits at the gate of the very filesystem that hangs, if the path meets one. Gives the gate for
// the kernel's walk, which has the last word, with its own rules for symlinks.
Gate WalkOnTrial(const Path& path, PathRules rules) {
  PathWalker walker(nullptr);
  try {
    walker.Walk(path, rules);
  } catch (const SystemError& error) {
    if (IsShortage(error.code)) throw;
    // Where the walker gave up for a reason of its own, the kernel will go further than it did.
    if (!error.reason.empty()) return walker.last_gate();
  }
  return {Gate::Kind::kName, std::hash<std::string>()(path.name)};
}

// NOLINTBEGIN(misc-no-recursion): the path of a root has no root of its own
Fd OpenOwnPath(const Path& path, PathRules rules) {
  // With a base, the kernel's walk would hold that directory for as long as it is stuck.
  if (path.base.empty() || OpenGates::AreOpen()) {
    if (const GatePass pass{kAnyPath, GatePass::IfRoom{}}) return OpenByKernel(path, rules);
  }
  if (Fd file = OpenPathIfCached(nullptr, path, rules)) return file;
  const GatePass pass(WalkOnTrial(path, rules));
  return OpenByKernel(path, rules);
}

Fd OpenAnyPath(const Process* process, const Path& path, PathRules rules) {
  if (!IsConfined(process, path, rules)) return OpenOwnPath(path, rules);
  if (Fd file = OpenPathIfCached(process, path, rules)) return file;
  return PathWalker(process).Walk(path, rules);
}

void CheckIsDirectory(const Fd& file) {
  // Not the gate of its names: this is answered from the cache, while they may all be stuck.
  const GatePass pass({Gate::Kind::kFileType, Identify(file.get(), false).FilesystemKey()});
  if (!IsDirectory(file.get())) throw SystemError{ENOTDIR, "open"};
}

}  // namespace

Fd OpenPath(const Process* process, const Path& path, PathRules rules) {
  const std::string& name = path.name;
  if (name.size() >= PATH_MAX) throw SystemError{ENAMETOOLONG, "open"};
  // A root that is no directory fails every other path at its first name.
  if (path.root && !name.empty() && name.find_first_not_of('/') == std::string::npos) {
    Fd root = OpenRoot(process, path);
    CheckIsDirectory(root);
    return root;
  }
  if (rules.automount || !HasTrailingSlash(name)) return OpenAnyPath(process, path, rules);

  Path trimmed = path;
  trimmed.name.erase(name.find_last_not_of('/') + 1);
  Fd directory = OpenAnyPath(process, trimmed, {.refuse_symlinks = rules.refuse_symlinks});
  CheckIsDirectory(directory);
  return directory;
}

Fd OpenPathIfCached(const Process* process, const Path& path, PathRules rules) {
  const auto open = [&](int directory, const std::string& name, uint64_t resolve) {
    // It has a gate all the same: 9p asks its server about the root of a mount.
    const GatePass pass({Gate::Kind::kCachedPath}, GatePass::IfRoom{});
    // The kernel would follow a link with our rights, and `self` to our process.
    if (rules.refuse_symlinks || process != nullptr) resolve |= abi::kResolveNoSymlinks;
    return pass ? OpenCachedAt(directory, name.c_str(), OpenFlags(rules), resolve) : Fd();
  };
  if (process == nullptr && !path.root) {
    const FixedPath fixed(nullptr, path);
    return open(fixed.directory(), fixed.name(), 0);
  }
  // Dots are left to the walker, which has its own way with a mount on top of the root.
  if (path.is_relative() || path.name.find("..") != std::string::npos) return {};
  return open(OpenRoot(process, path).get(), path.name,
              abi::kResolveInRoot | abi::kResolveNoMagiclinks);
}

Fd OpenRoot(const Process* process, const Path& path) {
  if (!path.root) {
    if (process != nullptr) return process->Open("root", O_PATH);
    return Fd(Check(OpenAt(AT_FDCWD, "/", O_PATH).release(), "open"));
  }
  if (path.root->fd) return Duplicate(path.root->fd.get());
  try {
    return OpenPath(process, path.root->path, {.automount = true});
  } catch (SystemError& error) {
    if (error.reason.empty() && !IsShortage(error.code)) error.reason = "the root cannot be opened";
    throw;
  }
}
// NOLINTEND(misc-no-recursion)

Fd OpenMountPoint(const Process* process, const std::string& path,
                  std::span<const uint32_t> route) {
  try {
    if (path.size() < PATH_MAX && route.empty()) {
      return OpenAnyPath(process, path, {.follow_symlinks = false});
    }
    return PathWalker(process, route).Walk(path, {.follow_symlinks = false});
  } catch (const SystemError& error) {
    // A cover higher up may have nothing, or anything, under these names.
    if (error.code != ENOENT && error.code != ENOTDIR && error.code != ELOOP) throw;
    return {};
  }
}

std::optional<Identity> TryIdentifyPath(const Path& path, PathRules rules, bool want_unique_id) {
  if (path.name.empty() || !path.base.empty() || HasTrailingSlash(path.name)) return std::nullopt;
  if (IsConfined(nullptr, path, rules)) return std::nullopt;
  const GatePass pass(kAnyPath, GatePass::IfRoom{});
  if (!pass) return std::nullopt;
  const int flags =
      (rules.follow_symlinks ? 0 : AT_SYMLINK_NOFOLLOW) | (rules.automount ? 0 : AT_NO_AUTOMOUNT);
  return IdentifyByStatx(AT_FDCWD, path.name.c_str(), flags, want_unique_id);
}

}  // namespace fsinfo
