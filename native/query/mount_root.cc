#include "query/mount_root.h"

#include <utility>

#include "path/resolve.h"

namespace fsinfo {
namespace {

// Leaves errno set if the kernel was asked and gave nothing.
Fd OpenCachedMountPoint(const Process* process, const std::string& mount_point) {
  errno = 0;
  return OpenPathIfCached(process, mount_point, {.follow_symlinks = false});
}

OpenFile IfRootOf(MountKey mount, Fd opened, const std::string& mount_point) {
  OpenFile file(std::move(opened), mount.unique_id != 0, mount_point);
  return file && IsOn(file.identity, mount) ? std::move(file) : OpenFile();
}

}  // namespace

OpenFile OpenMountRoot(const Process* process, const std::string& mount_point, MountKey mount) {
  return IfRootOf(mount, OpenMountPoint(process, mount_point), mount_point);
}

OpenFile OpenMountRoot(const Scope& scope, const MountList& mount) {
  const Process* process = scope.process.get();
  const std::string mount_point(mount.TextOf(0)[MountRecord::kMountPoint]);
  const MountKey key{mount[0].unique_id, mount[0].id};
  if (Fd root = OpenCachedMountPoint(process, mount_point)) {
    return IfRootOf(key, std::move(root), mount_point);
  }
  // The view must be gone before a filesystem is asked.
  const std::vector<uint32_t> route = FindRoute(View(scope), mount[0]);
  return IfRootOf(key, OpenMountPoint(process, mount_point, route), mount_point);
}

OpenFile OpenMountRootIfCached(const Process* process, const std::string& mount_point,
                               MountKey mount) {
  // Only EAGAIN can pass. It means either that a filesystem must be asked, which lasts, or that a
  // mount changed during the walk, in any namespace. Only trying again tells which: beside a few
  // processes that mount in a loop, 16 walks in a row were seen to fail.
  constexpr int kWalks = 256;
  for (int walk = 0; walk < kWalks; walk++) {
    if (Fd root = OpenCachedMountPoint(process, mount_point)) {
      return IfRootOf(mount, std::move(root), mount_point);
    }
    if (errno == EAGAIN) continue;
    ThrowIfShortage("open");
    break;
  }
  return {};
}

}  // namespace fsinfo
