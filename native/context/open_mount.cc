#include "context/open_mount.h"

#include "context/place.h"
#include "mounts/descendants.h"
#include "mounts/table.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

MountKey KeyOf(const View& view, const Fd& file) {
  return Identify(file.get(), view.source() != View::Source::kMountinfo).mount;
}

MountList ReadSubtreeIn(const View& view, MountKey key) {
  MountList mounts;
  if (view.source() != View::Source::kMountinfo) {
    FindMount(view, key, 0, mounts);
    if (!mounts.empty()) mounts.Append(ReadDescendants(view, mounts[0], Depth::kAll, 0));
    return mounts;
  }
  const MountList table = ReadTable(view);  // One read serves for both.
  const MountTree tree(table);
  if (const std::optional<size_t> top = tree.Find(key.id)) {
    mounts.AddFrom(table, *top);
    mounts.Append(tree.Below(key.id, Depth::kAll));
  }
  return mounts;
}

}  // namespace

MountList FindMountOf(const Scope& scope, const Fd& file, uint32_t parts) {
  return WithView(scope, [&](const View& view) {
    MountList mount;
    FindMount(view, KeyOf(view, file), parts, mount);
    return mount;
  });
}

MountList DescribeMount(const Scope& scope, const Fd& file) {
  MountList mount = FindMountOf(scope, file, kWholeMount);
  if (!mount.empty()) return mount;
  throw SystemError{ENOENT, "mount", "the mount has been unmounted, or lies outside the root"};
}

void CheckIsRootOf(const Scope& scope, const Fd& file, const MountList& mounts) {
  std::optional<bool> is_root = Identify(file.get(), false).is_mount_root;
  // Where statx does not tell, the root is the one file that has the name of the mount point.
  for (int tries = 0; !is_root.has_value() && tries < kTriesAmidRenames; tries++) {
    const std::string point(mounts.TextOf(0, MountRecord::kMountPoint));
    const std::string name = NameOf(scope.process.get(), file);
    if (name == point || name == point + " (deleted)") is_root = true;
  }
  if (is_root != true) throw SystemError{EINVAL, "mount", "not a mount point"};
}

MountList ReadSubtree(const Scope& scope, const Fd& root) {
  MountList mounts =
      WithView(scope, [&](const View& view) { return ReadSubtreeIn(view, KeyOf(view, root)); });
  if (!mounts.empty()) CheckIsRootOf(scope, root, mounts);
  return mounts;
}

MountList ReadSubtree(const Scope& scope, MountKey top) {
  return WithView(scope, [&](const View& view) { return ReadSubtreeIn(view, top); });
}

}  // namespace fsinfo
