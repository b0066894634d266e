#include "namespaces/locate.h"

#include "query/subject.h"

namespace fsinfo {
namespace {

bool IsBelowMountPoint(const Subject& subject) {
  return subject.has_visible_mount() &&
         IsWithin(subject.mount.TextOf(0, MountRecord::kMountPoint), subject.real_path);
}

}  // namespace

void Locate(const Scope& scope, const Path& path, Reply& reply) {
  const Query query{.scope = scope, .target = path, .rules = {}};
  WithFallback(scope, [&](Scope chosen) {
    const auto find = [&] {
      Subject found = FindSubject(chosen, query, kNeedMount | kNeedRealPath);
      found.file.Close();
      return found;
    };
    Subject subject = find();
    // A kept table does not know that a directory above the mount point has been renamed.
    if (!IsBelowMountPoint(subject) && std::exchange(chosen.max_age, {}).count() > 0)
      subject = find();
    if (!IsBelowMountPoint(subject)) {
      throw SystemError{ENOENT, "fsinfo",
                        "its mount is detached, has just moved, or is outside the root directory"};
    }
    const MountRecord& holder = subject.mount[0];
    const MountText text = subject.mount.TextOf(0);
    const std::string directory =
        Rebase(subject.real_path, text[MountRecord::kMountPoint], text[MountRecord::kRoot]);
    const MountList mounts = TableAccess(chosen).Selected({
        .devices = std::vector{MountFilter::Device{holder.major, holder.minor}},
        .overlaps = directory,
        .context = MountFilter::Context::kAbove,
        .directory = directory,
    });
    reply.PutMounts(subject.mount);
    reply.PutBytes(directory);
    reply.PutMounts(mounts);
  });
}

}  // namespace fsinfo
