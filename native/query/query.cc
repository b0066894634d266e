#include "query/query.h"

#include "mounts/descendants.h"
#include "mounts/idmap.h"
#include "os/files.h"
#include "query/devices.h"
#include "query/filesystem.h"
#include "query/subject.h"
#include "query/symptoms.h"

namespace fsinfo {
namespace {

void PutRelatives(TableAccess& table, const MountRecord& mount, uint32_t needs, Reply& reply) {
  if (needs & kNeedParent) reply.PutMounts(table.Parent(mount));
  if (needs & kNeedChildren) reply.PutMounts(table.Below(mount, Depth::kChildren));
  if (needs & kNeedDescendants) reply.PutMounts(table.Below(mount, Depth::kAll));
  if (needs & kNeedIdmap) PutIdmap(table.view(), mount, reply);
  if (needs & kNeedMountstats) {
    reply.PutBytes(ReadAll(table.view().TryOpenProcFile("mountstats")).value_or(""));
  }
}

void PutDevice(const Identity& identity, Reply& reply) {
  reply.PutU32(identity.device.has_value());
  if (!identity.device) return;
  reply.PutU32(identity.device->major);
  reply.PutU32(identity.device->minor);
}

// A chroot into a plain directory hides the mount that holds it, and that mount's root too.
bool HoldsRootDirectory(const Scope& scope, const Identity& identity) {
  const Query root{.scope = {}, .target = Path("/"), .rules = {}};
  return FindSubject(scope, root, kNeedIdentity).file.identity.mount == identity.mount;
}

// Before Linux 5.8, or if the filesystem fails statx. Within one mount, only its root has the path
// of the mount point.
bool HasPathOfMountPoint(const Scope& scope, const Subject& subject) {
  if (!subject.has_visible_mount()) {
    const bool is_pipe_or_socket = !subject.real_path.empty() && subject.real_path[0] != '/';
    if (is_pipe_or_socket || HoldsRootDirectory(scope, subject.file.identity)) return false;
    throw SystemError{EXDEV, "statx",
                      "without statx there is no telling for a mount that is detached, or in "
                      "another namespace, for which there is \"pid\""};
  }
  const MountText text = subject.mount.TextOf(0);
  const bool deleted = text[MountRecord::kRoot].ends_with("//deleted");
  return subject.real_path ==
         std::string(text[MountRecord::kMountPoint]) + (deleted ? " (deleted)" : "");
}

// Nothing where statx does not tell.
std::optional<bool> AskIfMountPoint(const Scope& scope, const Query& query) {
  const auto* path = std::get_if<Path>(&query.target);
  std::optional<Identity> identity;
  if (path != nullptr && !scope.process) identity = TryIdentifyPath(*path, query.rules, false);
  if (!identity) identity = FindSubject(scope, query, kNeedIdentity).file.identity;
  return identity->is_mount_root;
}

// Leaves the target's mount in `mount`.
bool IsRootOfItsMount(const Scope& scope, const Query& query, bool statx_tells, MountList& mount) {
  const uint32_t needs = uint32_t{kNeedMount} | kWholeMount | (statx_tells ? 0U : kNeedRealPath);
  Subject subject = FindSubject(scope, query, needs);
  subject.file.Close();
  const std::optional<bool> told = subject.file.identity.is_mount_root;
  // The filesystem has failed since statx last answered.
  if (statx_tells && !told) return IsRootOfItsMount(scope, query, false, mount);
  const bool is_root = told ? *told : HasPathOfMountPoint(scope, subject);
  if (subject.has_visible_mount()) mount = std::move(subject.mount);
  return is_root;
}

}  // namespace

void AnswerQuery(const Query& query, Reply& reply) {
  const uint32_t needs = query.needs;
  const auto put_mount = [&query, &reply](TableAccess& table, const MountList& mount) {
    reply.Reset();
    reply.PutMounts(mount);
    PutRelatives(table, mount[0], query.needs, reply);
  };
  WithFallback(query.scope, [&](const Scope& scope) {
    Subject subject =
        FindSubject(scope, query, needs, (needs & kNeedMount) ? put_mount : ReadMore());
    if (!(needs & kNeedMount) || !subject.has_visible_mount()) {
      reply.Reset();
      if (needs & kNeedMount) reply.PutMounts(subject.mount);
    }
    if (needs & kNeedIdentity) PutDevice(subject.file.identity, reply);
    const auto clue = (needs & kNeedSubvolume) ? AskForSubvolume(subject) : SubvolumeClue();
    if (needs & kNeedStatfs) PutFilesystem(scope, subject, needs, reply);
    if (needs & kNeedDevices) PutDevicesOf(scope, subject, reply);
    if (needs & kNeedSymptoms) PutSymptoms(scope, subject, reply);
    subject.file.Close();
    if (needs & kNeedSubvolume) PutSubvolume(scope, clue, reply);
  });
}

void AnswerIsMountPoint(const Query& query, Reply& reply) {
  reply.PutU32(WithFallback(query.scope, [&](const Scope& scope) {
    MountList unused;
    const std::optional<bool> told = AskIfMountPoint(scope, query);
    return told ? *told : IsRootOfItsMount(scope, query, false, unused);
  }));
}

void AnswerMountAt(const Query& query, Reply& reply) {
  WithFallback(query.scope, [&](const Scope& scope) {
    MountList mount;
    const std::optional<bool> told = AskIfMountPoint(scope, query);
    // The mount can go meanwhile, and the path then leads to its parent.
    const bool is_root = told != false && IsRootOfItsMount(scope, query, told.has_value(), mount);
    reply.PutU32(is_root);
    if (is_root) reply.PutMounts(mount);
  });
}

}  // namespace fsinfo
