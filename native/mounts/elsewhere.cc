#include "mounts/elsewhere.h"

#include "os/support.h"
#include "statmount/client.h"

namespace fsinfo {

void FindMountOfFile(const View& view, int file, MountList& out) {
  if (view.source() == View::Source::kMountinfo || !MountCalls().by_fd || !MountCalls().source) {
    return;
  }
  StatmountClient client(view.namespace_root());
  // Its mount point would be a path in some other namespace.
  const auto reply = client.TryStatFile(file, StatmountReply::kMountFields & ~abi::kMntPoint);
  if (!reply) return;
  reply->AddTo(out);
  MountRecord& mount = out[out.size() - 1];
  if (!client.TryStat(mount.unique_id, abi::kMntBasic) && errno == ENOENT) {
    mount.flags |= MountRecord::kElsewhere;
  }
}

}  // namespace fsinfo
