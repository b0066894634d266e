#include "context/unmount.h"

#include <fcntl.h>
#include <sys/mount.h>

#include <set>

#include "context/open_mount.h"
#include "os/error.h"
#include "os/files.h"
#include "path/identity.h"
#include "path/resolve.h"

namespace fsinfo {
namespace {

int TryUmount2(const MountNamespace& space, const Fd& file, const std::string& name, int flags) {
  // Without a name, the link to follow is our own in /proc.
  flags = name.empty() ? flags & ~UMOUNT_NOFOLLOW : flags | UMOUNT_NOFOLLOW;
  return space.TryOn(file, name, [&](const char* path) { return umount2(path, flags); });
}

Fd OpenUnfollowed(int directory, const std::string& path) {
  return path.empty() ? Duplicate(directory) : OpenAt(directory, path.c_str(), O_PATH | O_NOFOLLOW);
}

// Leaves errno set if it gives 0. A descriptor is the second choice, since a fork would copy it and
// keep the mount busy. But statx waits for a hung 9p, which is what `force` is for.
uint32_t MountIdAt(int directory, const std::string& path, int flags) {
  constexpr int kLookUp = AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT | AT_EMPTY_PATH;
  try {
    const auto told = (flags & MNT_FORCE)
                          ? std::nullopt
                          : IdentifyByStatx(directory, path.c_str(), kLookUp, false);
    if (told) return told->mount.id;
  } catch (const SystemError& error) {
    if (IsShortage(error.code)) throw;
  }
  const Fd file = OpenUnfollowed(directory, path);
  return file ? MountIdOf(file.get()) : 0;
}

// The caller trusts the path, and the kernel resolves it. That takes no descriptor. False if the
// path ends in what could lead to the caller's root by the time of umount2.
bool TryUnmountByPath(const Attempt& attempt, const Path& path, int flags) {
  const FixedPath fixed(nullptr, path);
  const std::string whole = fixed.Whole();
  if (!(flags & MNT_DETACH)) {
    if (!EndsInName(whole) || ReadLinkAt(AT_FDCWD, whole.c_str())) return false;
    flags |= UMOUNT_NOFOLLOW;
    CheckIsNotOwnRoot(AT_FDCWD, whole, flags);
  }
  attempt.CheckWanted("umount");
  Check(umount2(whole.c_str(), flags), "umount");
  return true;
}

}  // namespace

void Unmount(const Attempt& attempt, const Place& place, int flags) {
  if (place.is_plain() && TryUnmountByPath(attempt, place.file.path, flags)) return;
  int code = EINVAL;
  if (!place.file.fd) {
    const DirectoryEntry entry = OpenEntry(place, !(flags & UMOUNT_NOFOLLOW));
    CheckIsNotOwnRoot(entry.directory.get(), entry.name, flags);
    attempt.CheckWanted("umount");
    code = TryUnmount(MountNamespace(place.scope), entry, flags, 0);
  } else if (CheckMayDetach(place.scope, place.file.fd, (flags & MNT_DETACH) != 0)) {
    attempt.CheckWanted("umount");
    code = TryUmount2(MountNamespace(place.scope), place.file.fd, "", flags | MNT_DETACH);
  }
  if (code != 0) throw SystemError{code, "umount"};
}

int TryUnmount(const MountNamespace& space, const DirectoryEntry& entry, int flags, uint32_t id) {
  // A lazy unmount does not mind a descriptor, and so needs no name at all.
  const Fd file = (flags & MNT_DETACH) ? entry.TryOpen() : Fd();
  if (id != 0) {
    errno = ENOENT;
    const uint32_t found =
        file ? MountIdOf(file.get()) : MountIdAt(entry.directory.get(), entry.name, flags);
    // NFS refuses to open a stale root, which umount2 takes all the same.
    if (found != id && (found != 0 || errno != ESTALE)) return found == 0 ? errno : ENOENT;
  }
  if (file && PathOfDescriptor(file.get())) return TryUmount2(space, file, "", flags);
  return TryUmount2(space, entry.directory, entry.name, flags);
}

void CheckIsNotOwnRoot(int directory, const std::string& path, int flags) {
  if ((flags & MNT_DETACH) || MountIdAt(directory, path, flags) != MountIdAt(AT_FDCWD, "/", flags))
    return;
  const Fd file = OpenUnfollowed(directory, path);
  if (!file || !IsSameFile(file.get(), OpenRoot(nullptr, {}).get())) return;
  if (Identify(file.get(), false).is_mount_root == false) return;
  throw SystemError{EBUSY, "umount", "it is the caller's own root, which only `lazy` can detach"};
}

// A rename between the reading of two mount points can leave it open where a child lies.
bool CheckMayDetach(const Scope& scope, const Fd& mount, bool with_children) {
  std::set<uint32_t> seen_below;
  for (int tries = 0; tries < kTriesAmidRenames; tries++) {
    const MountList tree = ReadSubtree(scope, mount);
    if (tree.empty()) return false;
    const std::string top(tree.TextOf(0, MountRecord::kMountPoint));
    bool is_certain = true;
    for (size_t i = 1; i < tree.size(); i++) {
      if (tree[i].parent_id != tree[0].id) continue;
      const auto below = PathBelow(top, std::string(tree.TextOf(i, MountRecord::kMountPoint)));
      if (below == "/") throw SystemError{EBUSY, "umount", "another mount is stacked on it"};
      if (!with_children) throw SystemError{EBUSY, "umount", "another mount lies below it"};
      if (below) seen_below.insert(tree[i].id);
      is_certain = is_certain && seen_below.contains(tree[i].id);
    }
    if (is_certain) return true;
  }
  throw SystemError{EBUSY, "umount", "its mount point keeps being renamed"};
}

void TakeBack(const MountNamespace& space, const Fd& mount, bool with_children) {
  int code = 0;
  try {
    // One that the table lacks has gone, or lies outside the root, where none can be judged.
    CheckMayDetach(space.scope(), mount, with_children);
    // An unmount below a shared mount would spread to its peers.
    space.TryOn(mount, "", [](const char* path) {
      return ::mount(nullptr, path, nullptr, MS_REC | MS_PRIVATE, nullptr);
    });
    code = TryUmount2(space, mount, "", MNT_DETACH);
  } catch (const SystemError& error) {
    throw MountStays(error.reason.empty() ? "the mount table cannot be read" : error.reason);
  }
  if (code != 0 && code != EINVAL) throw MountStays("umount2 refuses it");
}

SystemError MountStays(const std::string& reason) {
  return {EBUSY, "umount", "the call has failed, but its mount stays: " + reason};
}

}  // namespace fsinfo
