#include "context/attach.h"

#include <fcntl.h>
#include <sys/mount.h>

#include "context/abi.h"
#include "context/classic_mount.h"
#include "context/flags.h"
#include "context/offered.h"
#include "context/open_mount.h"
#include "context/unmount.h"
#include "os/files.h"
#include "path/identity.h"
#include "path/resolve.h"

namespace fsinfo {

MountList Attach(Attempt& attempt, const NewMount& mount, const Scope& scope, Fd place) {
  const MountNamespace space(scope);
  attempt.BeginAttaching("move_mount");
  MoveMount(space, mount.root, place);
  place = Fd();
  return Conclude(attempt, mount, space);
}

MountList Conclude(Attempt& attempt, const NewMount& mount, const MountNamespace& space) {
  try {
    ChangePropagation(space, mount.root, mount.propagation);
    MountList described = DescribeMount(space.scope(), mount.root);
    attempt.Settle("mount");
    return described;
  } catch (...) {
    TakeBack(space, mount.root, mount.is_tree);
    throw;
  }
}

bool CanDetach() { return AreOffered({abi::kSysOpenTree, abi::kSysMoveMount}); }

void CheckCanAttach(const Place& place) {
  if (!place.scope.process || CanDetach()) return;
  const int code = errno;
  const std::string needs =
      "a mount for another process needs Linux 5.2, and a seccomp profile that allows the mount "
      "API";
  throw SystemError{code, "move_mount",
                    code == EPERM ? needs + "; " + kRightsOverContainer : needs};
}

Fd Clone(const Fd& source, bool recursive) {
  const unsigned flags =
      abi::kOpenTreeClone | O_CLOEXEC | AT_EMPTY_PATH | (recursive ? abi::kAtRecursive : 0);
  return Fd(
      static_cast<int>(Check(syscall(abi::kSysOpenTree, source.get(), "", flags), "open_tree")));
}

Fd TakeFromStage(Fd mount, bool recursive) {
  return CanDetach() ? Clone(mount, recursive) : std::move(mount);
}

void MoveMount(const MountNamespace& space, const Fd& mount, const Fd& place) {
  constexpr unsigned kFlags = abi::kMoveFromEmptyPath | abi::kMoveToEmptyPath;
  const bool is_modern = AreOffered({abi::kSysMoveMount});
  int code = space.Try([&]() -> long {
    if (!is_modern) return ClassicMount{LinkTo(mount), "", MS_MOVE, ""}.On(place);
    return syscall(abi::kSysMoveMount, mount.get(), "", place.get(), "", kFlags);
  });
  // A move has only EINVAL for this.
  if (code == EINVAL && IsDirectory(mount.get()) != IsDirectory(place.get())) code = ENOTDIR;
  if (code != 0) ThrowForPlace(space.scope(), place, code, is_modern ? "move_mount" : "mount");
}

void ThrowForPlace(const Scope& scope, const Fd& place, int code, const char* syscall) {
  if (code == ENOENT && PathOfDescriptor(place.get()).value_or("").ends_with(" (deleted)")) {
    throw SystemError{code, syscall, "the place has been deleted"};
  }
  // In a chroot the table lacks the mount that holds the root directory.
  if ((code == ENOENT || code == EINVAL) && FindMountOf(scope, place, 0).empty() &&
      MountIdOf(place.get()) != MountIdOf(OpenRoot(scope.process.get(), {}).get())) {
    throw SystemError{code, syscall, "the place has been unmounted, or is in another namespace"};
  }
  throw SystemError{code, syscall};
}

}  // namespace fsinfo
