#include "namespaces/locate.h"

#include "os/files.h"
#include "query/subject.h"

namespace fsinfo {
namespace {

bool IsBelowMountPoint(const Subject& subject) {
  if (!subject.has_visible_mount()) return false;
  const std::string mount_point(subject.mount.TextOf(0)[MountRecord::kMountPoint]);
  return PathBelow(mount_point, subject.real_path).has_value();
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
    const TableCache::Table table = WholeTable(chosen);
    reply.PutMounts(subject.mount);
    reply.PutBytes(subject.real_path);
    reply.PutMounts(table->mounts());
  });
}

}  // namespace fsinfo
