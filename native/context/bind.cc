#include "context/bind.h"

#include <sys/mount.h>

#include <optional>
#include <utility>

#include "context/abi.h"
#include "context/attach.h"
#include "context/offered.h"
#include "context/open_mount.h"
#include "context/plain_place.h"
#include "context/stage.h"
#include "context/user_namespace.h"

namespace fsinfo {
namespace {

void CheckCanMapIds() {
  if (AreOffered({abi::kSysMountSetattr, abi::kSysOpenTree, abi::kSysMoveMount})) return;
  throw SystemError{errno, "mount_setattr",
                    "an ID-mapped bind needs Linux 5.12, CAP_SYS_ADMIN, and a seccomp profile "
                    "that allows the mount API"};
}

Fd OpenIdmap(const BindRequest& request) {
  if (const auto* maps = std::get_if<IdMaps>(&request.idmap)) {
    return MakeUserNamespace(maps->uid, maps->gid);
  }
  const auto* file = std::get_if<PathOrFd>(&request.idmap);
  return file != nullptr ? OpenUserNamespace(*file) : Fd();
}

// What must hold before a bind is attached, since the copies that propagation then makes are out of
// reach. Those of a slave or a private bind would otherwise be peers of its source.
Changes EarlyChanges(const Changes& changes) {
  Changes early{.flags = changes.flags, .propagation = {}};
  for (const uint32_t change : changes.propagation) {
    if (change & MS_SHARED) continue;
    // An unbindable mount could not be attached to a shared one.
    early.propagation.push_back((change & MS_REC) | (change & MS_SLAVE ? MS_SLAVE : MS_PRIVATE));
  }
  return early;
}

// The flags come last, so that they reach every mount that has come by propagation.
void Apply(const Changes& changes, const Scope& scope, const Fd& mount) {
  const MountNamespace own(scope.ForCaller());
  ChangePropagation(own, mount, changes.propagation);
  ChangeFlags(own, mount, changes.flags);
}

}  // namespace

MountList Bind(Attempt& attempt, const Place& place, const BindRequest& request) {
  if (request.idmap.index() != 0) CheckCanMapIds();
  CheckCanAttach(place);
  const bool can_detach = CanDetach();
  place.Probe();
  const Fd user_namespace = OpenIdmap(request);
  Fd source = OpenSource(nullptr, request.source, {.automount = true});
  attempt.CheckWanted("mount");

  const Changes early = EarlyChanges(request.changes);
  const bool has_changes = !early.flags.empty() || !early.propagation.empty();
  const unsigned long how = MS_BIND | (request.recursive ? MS_REC : 0);
  const ClassicMount classic{LinkTo(source), "", how, ""};
  NewMount mount{Fd(), request.recursive, request.changes.propagation};
  if (!can_detach && !has_changes && place.is_plain()) {
    return PlainPlace(place, source).Mount(attempt, classic, std::move(mount));
  }

  std::optional<Stage> stage;
  if (can_detach && (!has_changes || AreOffered({abi::kSysMountSetattr}))) {
    mount.root = Clone(source, request.recursive);
    Apply(early, place.scope, mount.root);
  } else {
    mount.root = stage.emplace().Mount(classic);
    Apply(early, place.scope, mount.root);
    mount.root = TakeFromStage(std::move(mount.root), request.recursive);
    if (can_detach) stage.reset();
  }
  source = Fd();
  if (user_namespace) MapIds(mount.root, user_namespace, request.maps_recursively);
  return Attach(attempt, mount, place.scope, place.Open(mount.root));
}

MountList Move(Attempt& attempt, const Place& place, const MoveRequest& request) {
  place.Probe();
  const Fd mount = OpenSource(place.scope.process.get(), request.source);
  // A move cannot be taken back, so what would fail later fails now.
  const MountList before = DescribeMount(place.scope, mount);
  attempt.CheckWanted("move_mount");
  Fd destination = place.Open(mount);
  const MountNamespace space(place.scope);
  attempt.CheckWanted("move_mount");
  WithFlags(space, mount, before[0].attributes, request.changes.flags,
            [&] { MoveMount(space, mount, destination); });
  destination = Fd();
  ChangePropagation(space, mount, request.changes.propagation);
  attempt.Settle("move_mount");
  return DescribeMount(place.scope, mount);
}

}  // namespace fsinfo
