#include "query/query.h"

#include <fcntl.h>

#include "mounts/descendants.h"
#include "mounts/idmap.h"
#include "os/files.h"
#include "query/filesystem.h"
#include "query/subject.h"

namespace fsinfo {
namespace {

MountList FindParent(const View& view, const MountRecord& mount) {
  MountList parent;
  try {
    FindMount(view, {mount.parent_unique_id, mount.parent_id}, parent);
  } catch (const SystemError& error) {
    if (error.code != EPERM) throw;  // That is what the mount beneath the root answers.
  }
  return parent;
}

void PutRelatives(const View& view, const MountRecord& mount, uint32_t needs, Reply& reply) {
  if (needs & kNeedParent) {
    reply.PutMounts(FindParent(view, mount));
  }
  if (needs & kNeedChildren) reply.PutMounts(ReadDescendants(view, mount, Depth::kChildren));
  if (needs & kNeedDescendants) reply.PutMounts(ReadDescendants(view, mount, Depth::kAll));
  if (needs & kNeedIdmap) PutIdmap(view, mount, reply);
  if (needs & kNeedMountstats) {
    reply.PutBytes(ReadAll(view.TryOpenProcFile("mountstats")).value_or(""));
  }
}

void PutIdentity(const Identity& identity, Reply& reply) {
  reply.PutU64(identity.mount.unique_id);
  reply.PutU32(identity.mount.id);
  reply.PutU32(identity.device.has_value());
  if (!identity.device) return;
  reply.PutU32(identity.device->major);
  reply.PutU32(identity.device->minor);
}

// A chroot into a plain directory hides the mount that holds it, and that mount's root too.
bool HoldsRootDirectory(const View& view, const Subject& subject) {
  const Query root{.scope = {}, .target = std::string("/"), .rules = {}, .needs = kNeedIdentity};
  return FindSubject(view, root, root.needs).identity.mount == subject.identity.mount;
}

// Before Linux 5.8. Within one mount, only its root has the path of the mount point.
bool HasPathOfMountPoint(const View& view, const Subject& subject) {
  const std::string link = "/proc/self/fd/" + std::to_string(subject.fd);
  std::optional<std::string> path = ReadLinkAt(AT_FDCWD, link.c_str());
  if (!path) throw SystemError{errno, "readlink", "without statx this needs /proc"};
  if (!subject.has_visible_mount()) {
    const bool is_pipe_or_socket = !path->starts_with('/');
    if (is_pipe_or_socket || HoldsRootDirectory(view, subject)) return false;
    throw SystemError{EXDEV, "statx",
                      "without statx there is no telling for a mount that is detached, or in "
                      "another namespace, for which there is \"pid\""};
  }
  if (view.process() != nullptr) path = PathBelow(view.process()->ReadLink("root"), *path);

  const MountText text = subject.mount.TextOf(0);
  const bool deleted = text[MountRecord::kRoot].ends_with("//deleted");
  return path == std::string(text[MountRecord::kMountPoint]) + (deleted ? " (deleted)" : "");
}

bool IsMountPoint(const View& view, const Query& query) {
  const auto* path = std::get_if<std::string>(&query.target);
  std::optional<Identity> identity;
  if (path != nullptr && view.process() == nullptr) {
    identity = TryIdentifyPath(*path, query.rules, false);
  }
  if (!identity) identity = FindSubject(view, query, kNeedIdentity).identity;
  if (identity->is_mount_root) return *identity->is_mount_root;
  return HasPathOfMountPoint(view, FindSubject(view, query, kNeedMount | kNeedIdentity));
}

}  // namespace

void AnswerQuery(const Query& query, Reply& reply) {
  WithView(query.scope, [&](const View& view) {
    reply.Reset();
    const uint32_t needs = query.needs;
    const Subject subject = FindSubject(view, query, needs);
    if (needs & kNeedMount) {
      reply.PutMounts(subject.mount);
      if (subject.has_visible_mount()) PutRelatives(view, subject.mount[0], needs, reply);
    }
    if (needs & kNeedIdentity) PutIdentity(subject.identity, reply);
    if (needs & kNeedStatfs) {
      reply.PutU32(subject.fd >= 0);
      if (subject.fd >= 0) PutFilesystem(view, subject, needs, reply);
    }
  });
}

void AnswerIsMountPoint(const Query& query, Reply& reply) {
  reply.PutU32(WithView(query.scope, [&](const View& view) { return IsMountPoint(view, query); }));
}

}  // namespace fsinfo
