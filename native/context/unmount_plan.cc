#include "context/unmount_plan.h"

#include <dirent.h>
#include <fcntl.h>

#include <algorithm>

#include "context/abi.h"
#include "context/open_mount.h"
#include "mounts/table.h"
#include "mounts/tree.h"
#include "os/files.h"
#include "path/identity.h"
#include "path/resolve.h"

namespace fsinfo {
namespace {

UnmountPlan::Tree TreeOf(const MountRecord& top, std::string path) {
  return {{top.unique_id, top.id}, top.parent_id, std::move(path)};
}

// True for a file too. False if there is no telling.
bool HasNoEntries(const Fd& parent, const std::string& name) {
  Fd opened = OpenAt(parent.get(), name.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
  if (!opened) return errno == ENOTDIR;
  const std::unique_ptr<DIR, int (*)(DIR*)> directory(fdopendir(opened.get()), closedir);
  if (!directory) return false;
  opened.release();
  errno = 0;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream
  while (const dirent* entry = readdir(directory.get())) {
    if (EndsInName(entry->d_name)) return false;
  }
  return errno == 0;
}

// Only the whole table has the mounts that a mount hides. But there can be none in a directory that
// is empty, as most mount points are. A copy of the mount above shows that, and is asked if it
// cannot hang.
bool CoversEmptyDirectory(const MountNamespace& space, const DirectoryEntry& entry,
                          const std::vector<std::string>& local_types) {
  if (View(space.scope()).source() == View::Source::kMountinfo) return false;  // It is read anyway.
  const MountList ground = FindMountOf(space.scope(), entry.directory, kPartType);
  if (ground.empty() ||
      std::ranges::count(local_types, ground.TextOf(0, MountRecord::kFsType)) == 0)
    return false;
  Fd copy;
  space.Try([&] {
    constexpr unsigned kFlags = abi::kOpenTreeClone | O_CLOEXEC | AT_EMPTY_PATH;
    copy = Fd(static_cast<int>(syscall(abi::kSysOpenTree, entry.directory.get(), "", kFlags)));
    return copy.get();
  });
  return copy && HasNoEntries(copy, entry.name);
}

// `ground_id` is the mount that has the directory beneath the stack.
UnmountPlan PlanByTable(const Scope& scope, uint32_t top_id, uint32_t ground_id) {
  UnmountPlan plan{.trees = {}, .mounts = WithView(scope, ReadTable), .top_id = top_id};
  const MountList& table = plan.mounts;
  const MountTree index(table);
  std::optional<size_t> lowest = index.Find(top_id);
  // A table that was read amid moves may have a loop.
  for (size_t steps = 0; lowest && table[*lowest].parent_id != ground_id; steps++) {
    lowest = steps < table.size() ? index.Find(table[*lowest].parent_id) : std::nullopt;
  }
  if (!lowest) return plan;

  const std::string_view point = table.TextOf(*lowest, MountRecord::kMountPoint);
  plan.trees.push_back(TreeOf(table[*lowest], "/"));
  for (size_t i = 0; i < table.size(); i++) {
    const std::string_view other = table.TextOf(i, MountRecord::kMountPoint);
    if (i == *lowest || table[i].parent_id != ground_id || !IsWithin(point, other)) continue;
    plan.trees.push_back(TreeOf(table[i], Rebase(other, point, "/")));
  }
  std::ranges::stable_sort(plan.trees, {}, [](const auto& tree) { return tree.path.size(); });
  return plan;
}

}  // namespace

UnmountPlan PlanSubtree(const Scope& scope, const Fd& top) {
  UnmountPlan plan{.trees = {}, .mounts = ReadSubtree(scope, top), .top_id = MountIdOf(top.get())};
  if (!plan.mounts.empty()) plan.trees.push_back(TreeOf(plan.mounts[0], "/"));
  return plan;
}

UnmountPlan PlanUnmount(const Place& place, const MountNamespace& space,
                        const DirectoryEntry& entry, const std::vector<std::string>& local_types) {
  const Scope& scope = place.scope;
  const Fd top = entry.TryOpen();
  if (!top && errno == ESTALE) return {};
  Check(top.get(), "open");
  // What lies beneath a root is outside it.
  const Path& path = place.file.path;
  if (!EndsInName(entry.name) ||
      (path.root && IsSameFile(top.get(), OpenRoot(scope.process.get(), path).get()))) {
    return PlanSubtree(scope, top);
  }

  const uint32_t top_id = MountIdOf(top.get());
  const uint32_t ground_id = MountIdOf(entry.directory.get());
  if (top_id == ground_id) throw SystemError{EINVAL, "umount"};
  if (CoversEmptyDirectory(space, entry, local_types)) {
    UnmountPlan plan = PlanSubtree(scope, top);
    if (plan.trees.empty() || plan.trees[0].parent_id == ground_id) return plan;
  }

  return PlanByTable(scope, top_id, ground_id);
}

}  // namespace fsinfo
