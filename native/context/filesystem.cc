#include "context/filesystem.h"

#include <sys/mount.h>

#include <utility>

#include "context/abi.h"
#include "context/attach.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

uint32_t Applied(const std::vector<FlagChange>& changes, uint32_t attributes) {
  for (const FlagChange& change : changes) attributes = (attributes & ~change.clear) | change.set;
  return attributes;
}

// mount(2) refuses to stack a filesystem on itself, and move_mount does not.
void CheckNotMountedThere(const Fd& tree, const Fd& place) {
  const Identity there = Identify(place.get(), false);
  if (there.is_mount_root != true || !there.device) return;
  if (Identify(tree.get(), false).FilesystemKey() != there.FilesystemKey()) return;
  throw SystemError{EBUSY, "move_mount", "it is already mounted there"};
}

}  // namespace

MountList MountFilesystem(Attempt& attempt, const FilesystemRequest& request) {
  const Configuration& configuration = request.configuration;
  const uint32_t attributes = Applied(request.changes.flags, 0);
  const auto find_destination = [&] {
    return Destination{request.scope, OpenPlace(request.place), request.changes.propagation};
  };
  Destination destination = find_destination();
  // A loop device that was freed now could be another image's by the time the kernel opens it.
  const Attempt::Descriptors loop_device = attempt.BorrowAll("mount");

  if (!configuration.uses_context()) {
    MountList mount;
    WithClassicMount(configuration, attributes, [&](const ClassicMount& classic) {
      mount = Attach(attempt, classic, std::move(destination));
    });
    return mount;
  }

  destination.place = Fd();  // A server that does not answer must not keep its mount busy.
  const Fd tree = CreateDetachedMount(configuration, attributes);
  destination = find_destination();
  CheckNotMountedThere(tree, destination.place);
  return Attach(attempt, tree, std::move(destination));
}

MountList Remount(Attempt& attempt, const FilesystemRequest& request, bool describe) {
  const Configuration& configuration = request.configuration;
  const Fd mount = OpenPlace(request.place);
  const uint32_t before = describe ? DescribeMount(request.scope, mount)[0].attributes : 0;
  attempt.CheckWanted("mount");

  // The flags go first: they may be locked, and they can be put back.
  ChangeFlags(request.scope, mount, request.changes.flags);
  if (!configuration.empty()) {
    const uint32_t after = Applied(request.changes.flags, before);
    try {
      Reconfigure(mount, configuration, after);
    } catch (...) {
      const uint32_t differing = (before ^ after) | abi::kAttrAtimeMask;
      ChangeFlags(request.scope, mount, {{.set = before & differing, .clear = differing}});
      throw;
    }
  }
  ChangePropagation(mount, request.changes.propagation);
  attempt.Settle("mount");
  return describe ? DescribeMount(request.scope, mount) : MountList();
}

ContextLog MountKept(const Attempt& attempt, const Place& target, unsigned attributes) {
  // The look-up goes first. It is what can hang, and nobody may be waiting when it ends; and a
  // context yields only one mount, which a misspelt path should not use up.
  const Fd place = OpenPlace(target);
  const auto context = attempt.Borrow("fsmount");
  const int code = TryMoveMount(MountDetached(*context, attributes), place);
  ContextLog log = DrainLog(*context);
  if (code != 0) throw SystemError{.code = code, .syscall = "move_mount", .log = std::move(log)};
  return log;
}

}  // namespace fsinfo
