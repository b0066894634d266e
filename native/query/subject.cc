#include "query/subject.h"

#include "pool/gate.h"
#include "pool/pool.h"

namespace fsinfo {
namespace {

constexpr uint32_t kNeedsOfFile = kNeedIdentity | kNeedStatfs | kNeedEvidence;

bool HasUniqueIds(const View& view) { return view.source() != View::Source::kMountinfo; }

SystemError NoSuchMount(const View& view, MountKey key) {
  const std::string name = key.unique_id != 0 ? "unique ID " + std::to_string(key.unique_id)
                                              : "ID " + std::to_string(key.id);
  return {ENOENT, HasUniqueIds(view) ? "statmount" : "read", "no mount has the " + name};
}

// Some filesystems, 9p for one, go to their server even for an ID.
Identity IdentifyGated(int fd, bool want_unique_id, uint64_t gate_key) {
  const GatePass pass({Gate::Kind::kDescriptor, gate_key});
  return Identify(fd, want_unique_id);
}

// As FindMount. A caller without privilege is refused the mount around its chroot. Only mountinfo
// tells that from a refusal of the call itself, and a chroot often has no /proc.
bool FindMountInSight(const View& view, MountKey key, uint32_t needs, MountList& out) {
  try {
    return FindMount(view, key, out, needs & kNeedPropagateFrom);
  } catch (const SystemError& error) {
    if (error.code != EPERM || view.TryOpenProcFile("mountinfo")) throw;
    return false;
  }
}

void Describe(const View& view, uint32_t needs, uint64_t gate_key, Subject& subject) {
  // On the pool, even a bare statfs must know whose gate to wait at.
  if (needs == kNeedStatfs && !Pool::OnPoolThread()) return;
  const bool want_unique_id = HasUniqueIds(view) && !(needs & kNeedSmallId);
  subject.identity = IdentifyGated(subject.fd, want_unique_id, gate_key);
  if (!(needs & kNeedMount)) return;
  const MountKey key = subject.identity.mount;
  if (key == MountKey{}) {
    throw SystemError{ENOSYS, "statx", "neither statx nor /proc tells which mount holds a file"};
  }
  if (!FindMountInSight(view, key, needs, subject.mount)) {
    FindMountOutsideRoot(view, key, subject.mount);
  }
}

// Two system calls and no descriptor: a unique ID cannot come to mean another mount.
bool FindWithoutOpening(const View& view, const std::string& path, PathRules rules, uint32_t needs,
                        Subject& subject) {
  if ((needs & kNeedsOfFile) || view.process() != nullptr || !HasUniqueIds(view)) return false;
  const std::optional<Identity> identity = TryIdentifyPath(path, rules, true);
  return identity && identity->mount.unique_id != 0 &&
         FindMountInSight(view, identity->mount, needs, subject.mount);
}

Subject FindByPath(const View& view, const std::string& path, PathRules rules, uint32_t needs) {
  Subject subject;
  if (FindWithoutOpening(view, path, rules, needs, subject)) return subject;

  // A mount that is detached just after the open leaves the path leading to another.
  constexpr int kAttempts = 16;
  for (int attempt = 1;; attempt++) {
    const Subject previous = std::exchange(subject, {});
    subject.opened = OpenPath(view.process(), path, rules);
    subject.fd = subject.opened.get();
    Describe(view, needs, std::hash<std::string>()(path), subject);
    const bool settled = !(needs & kNeedMount) || !subject.mount.empty() ||
                         subject.identity.mount == previous.identity.mount;
    if (settled || attempt == kAttempts) return subject;
  }
}

Subject FindByKey(const View& view, MountKey key, uint32_t needs) {
  Subject subject;
  if (!FindMount(view, key, subject.mount, needs & kNeedPropagateFrom))
    throw NoSuchMount(view, key);
  // The way to a mount may be closed or hang, and the mount itself says more than its identity.
  if (!(needs & kNeedStatfs)) return subject;
  subject.opened = OpenMountRoot(view, subject.mount, subject.identity);
  subject.fd = subject.opened.get();
  if (MountList again; !subject.opened && !FindMount(view, key, again))
    throw NoSuchMount(view, key);
  return subject;
}

}  // namespace

Fd OpenMountRoot(const View& view, const MountList& mount, Identity& identity) {
  Fd root;
  try {
    root = OpenMountPoint(view.process(), std::string(mount.TextOf(0)[MountRecord::kMountPoint]));
  } catch (const SystemError& error) {
    // A cover higher up may have nothing, or anything, under these names.
    if (error.code != ENOENT && error.code != ENOTDIR && error.code != ELOOP) throw;
    return {};
  }
  const Identity found = IdentifyGated(root.get(), HasUniqueIds(view), mount[0].id);
  if (!found.mount.Names(mount[0])) return {};
  identity = found;
  return root;
}

Subject FindSubject(const View& view, const Query& query, uint32_t needs) {
  if (const auto* path = std::get_if<std::string>(&query.target)) {
    return FindByPath(view, *path, query.rules, needs);
  }
  if (const auto* key = std::get_if<MountKey>(&query.target)) return FindByKey(view, *key, needs);

  // Not duplicated: closing the copy would drop the process's locks on the file.
  Subject subject;
  subject.fd = std::get<int>(query.target);
  Describe(view, needs, subject.fd, subject);
  return subject;
}

}  // namespace fsinfo
