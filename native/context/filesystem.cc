#include "context/filesystem.h"

#include <sys/mount.h>

#include <optional>
#include <utility>

#include "context/abi.h"
#include "context/attach.h"
#include "context/open_mount.h"
#include "context/plain_place.h"
#include "context/stage.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

// mount(2) refuses to stack a filesystem on itself, and a move does not.
void CheckNotMountedThere(const Fd& tree, const Fd& place) {
  const Identity there = Identify(place.get(), false);
  if (there.is_mount_root != true || !there.device) return;
  if (Identify(tree.get(), false).FilesystemKey() != there.FilesystemKey()) return;
  throw SystemError{EBUSY, "move_mount", "it is already mounted there"};
}

// mount(2) has one flag for whether the filesystem and the mount are read-only. Gives the change
// that the mount then needs to have these `attributes`, if any.
std::vector<FlagChange> ReadOnlyApart(const Configuration& configuration, uint32_t attributes) {
  const uint32_t wanted = attributes & MS_RDONLY;
  if (configuration.uses_context() || wanted == (configuration.flags & MS_RDONLY)) return {};
  return {{.set = wanted, .clear = MS_RDONLY}};
}

}  // namespace

MountList MountFilesystem(Attempt& attempt, const Place& place, const FilesystemRequest& request) {
  const Configuration& configuration = request.configuration;
  const uint32_t attributes = Applied(request.changes.flags, 0);
  const std::vector<FlagChange> later = ReadOnlyApart(configuration, attributes);
  CheckCanAttach(place);
  place.Probe();
  // A loop device that was freed now could be another image's by the time the kernel opens it.
  const Attempt::Descriptors loop_device = attempt.BorrowAll("mount");

  NewMount mount{Fd(), false, request.changes.propagation};
  std::optional<Stage> stage;
  if (configuration.uses_context()) {
    mount.root = CreateDetachedMount(configuration, attributes);
  } else if (place.is_plain() && later.empty()) {
    PlainPlace plain(place);
    MountList made;
    WithClassicMount(configuration, attributes, [&](const ClassicMount& classic) {
      made = plain.Mount(attempt, classic, std::move(mount));
    });
    return made;
  } else {
    const Stage& own = stage.emplace();
    WithClassicMount(configuration, attributes & ~MS_RDONLY,
                     [&](const ClassicMount& classic) { mount.root = own.Mount(classic); });
    ChangeFlags(MountNamespace(place.scope.ForCaller()), mount.root, later);
    mount.root = TakeFromStage(std::move(mount.root), false);
  }
  attempt.CheckWanted("move_mount");
  Fd destination = place.Open();
  CheckNotMountedThere(mount.root, destination);
  return Attach(attempt, mount, place.scope, std::move(destination));
}

void ChangeMount(Attempt& attempt, const Place& place, const Changes& changes) {
  const Fd mount = place.Open();
  const MountNamespace space(place.scope);
  attempt.CheckWanted("mount");
  ChangeFlags(space, mount, changes.flags);
  ChangePropagation(space, mount, changes.propagation);
  attempt.Settle("mount");
}

MountList KeepMount(Attempt& attempt, const Place& place) {
  Fd root = Open(place.scope.process.get(), place.file);
  MountList mount = FindMountOf(place.scope, root, kWholeMount);
  if (mount.empty()) throw SystemError{EINVAL, "mount", "not a mount point of this namespace"};
  CheckIsRootOf(place.scope, root, mount);
  attempt.Keep(std::move(root), "mount");
  return mount;
}

MountList Remount(Attempt& attempt, const Place& place, const FilesystemRequest& request) {
  const Configuration& configuration = request.configuration;
  const auto kept = attempt.Borrow("mount");
  const Fd& mount = *kept;
  const uint32_t before = DescribeMount(place.scope, mount)[0].attributes;
  const uint32_t after = Applied(request.changes.flags, before);
  const MountNamespace space(place.scope);
  attempt.CheckWanted("mount");

  // The flags go first: they may be locked, and they can be put back.
  WithFlags(space, mount, before, request.changes.flags, [&] {
    if (configuration.empty()) return;
    Reconfigure(space, mount, configuration, after & ~MS_RDONLY);
    ChangeFlags(space, mount, ReadOnlyApart(configuration, after));
  });
  ChangePropagation(space, mount, request.changes.propagation);
  attempt.Settle("mount");
  return DescribeMount(place.scope, mount);
}

ContextLog MountKept(const Attempt& attempt, const PathOrFd& target, unsigned attributes) {
  // The look-up goes first. It is what can hang, and nobody may be waiting when it ends; and a
  // context yields only one mount, which a misspelt path should not use up.
  const Fd place = Open(nullptr, target);
  const auto context = attempt.Borrow("fsmount");
  const Fd mount = MountDetached(*context, attributes);
  try {
    MoveMount(MountNamespace({}), mount, place);
  } catch (SystemError& error) {
    error.log = DrainLog(*context);
    throw;
  }
  return DrainLog(*context);
}

}  // namespace fsinfo
