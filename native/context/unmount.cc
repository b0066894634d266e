#include "context/unmount.h"

#include <sys/mount.h>

#include <set>
#include <utility>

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

// False if the table does not have the mount. A rename between the reading of two mount points can
// leave it open where a child lies.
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

}  // namespace

void Unmount(const Place& place, int flags) {
  if (place.file.fd) {
    return Detach(MountNamespace(place.scope), place.file.fd, (flags & MNT_DETACH) != 0, flags);
  }
  if (place.is_plain() && (flags & MNT_DETACH)) {  // There is nothing to check.
    Check(umount2(FixedPath(nullptr, place.file.path).Whole().c_str(), flags), "umount");
    return;
  }
  DirectoryEntry entry = OpenEntry(place, !(flags & UMOUNT_NOFOLLOW));
  if (const int code = TryUnmount(MountNamespace(place.scope), entry, flags)) {
    throw SystemError{code, "umount"};
  }
}

int TryUnmount(const MountNamespace& space, DirectoryEntry& entry, int flags) {
  if (!(flags & MNT_DETACH)) CheckIsNotOwnRoot(entry);
  const Fd file = (flags & MNT_DETACH) ? std::move(entry.file) : Fd();
  entry.file = Fd();
  // A lazy unmount does not mind the descriptor, and so needs no name at all.
  if (file && PathOfDescriptor(file.get())) return TryUmount2(space, file, "", flags);
  return TryUmount2(space, entry.directory, entry.name, flags);
}

void CheckIsNotOwnRoot(const DirectoryEntry& entry) {
  if (!entry.file) return;
  const uint32_t id = MountIdOf(entry.file.get());
  if (id == 0 || id != MountIdOf(OpenRoot(nullptr, {}).get())) return;
  const bool is_mount_root = entry.is_ordinary()
                                 ? id != MountIdOf(entry.directory.get())
                                 : Identify(entry.file.get(), false).is_mount_root.value_or(true);
  if (!is_mount_root) return;
  throw SystemError{EBUSY, "umount", "it is the caller's own root, which only `lazy` can detach"};
}

void Detach(const MountNamespace& space, const Fd& mount, bool with_children, int flags) {
  const bool is_mounted = CheckMayDetach(space.scope(), mount, with_children);
  const int code = is_mounted ? TryUmount2(space, mount, "", flags | MNT_DETACH) : EINVAL;
  if (code != 0) throw SystemError{code, "umount"};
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
