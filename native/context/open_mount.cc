#include "context/open_mount.h"

#include "context/place.h"
#include "mounts/descendants.h"
#include "mounts/table.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

MountList FindIn(const View& view, const Fd& file, uint32_t parts) {
  MountList mount;
  const bool want_unique_id = view.source() != View::Source::kMountinfo;
  FindMount(view, Identify(file.get(), want_unique_id).mount, parts, mount);
  return mount;
}

MountList ReadSubtreeIn(const View& view, const Fd& root) {
  MountList mounts;
  if (view.source() != View::Source::kMountinfo) {
    mounts = FindIn(view, root, 0);
    if (!mounts.empty()) mounts.Append(ReadDescendants(view, mounts[0], Depth::kAll, 0));
    return mounts;
  }
  const MountList table = ReadTable(view);  // One read serves for both.
  const MountTree tree(table);
  const uint32_t id = MountIdOf(root.get());
  if (const std::optional<size_t> top = tree.Find(id)) {
    mounts.AddFrom(table, *top);
    mounts.Append(tree.Below(id, Depth::kAll));
  }
  return mounts;
}

}  // namespace

MountList FindMountOf(const Scope& scope, const Fd& file, uint32_t parts) {
  return WithView(scope, [&](const View& view) { return FindIn(view, file, parts); });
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
  MountList mounts = WithView(scope, [&](const View& view) { return ReadSubtreeIn(view, root); });
  if (!mounts.empty()) CheckIsRootOf(scope, root, mounts);
  return mounts;
}

}  // namespace fsinfo
