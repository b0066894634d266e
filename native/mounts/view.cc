#include "mounts/view.h"

#include <fcntl.h>
#include <sys/ioctl.h>

#include <algorithm>

#include "os/files.h"
#include "os/support.h"
#include "os/syscalls.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

constexpr unsigned long kGetMountNamespaceId = _IOR(0xb7, 5, uint64_t);  // Linux 6.11

// Where statmount puts a mount: empty if outside its root, and nothing if it will not say.
std::optional<std::string> MountPointIn(uint64_t namespace_id, uint64_t mount_id) {
  StatmountClient client(namespace_id);
  const auto reply = client.TryStat(mount_id, abi::kMntPoint);
  if (!reply) return std::nullopt;
  return std::string(reply->MountPoint());
}

}  // namespace

View::View(const Scope& scope) : process_(scope.process.get()) {
  if (!scope.use_statmount || !MountCalls().statmount || !MountCalls().listmount) return;
  if (process_ != nullptr) {
    AimAtProcess();
  } else {
    source_ = MountCalls().source ? Source::kStatmount : Source::kBoth;
  }
}

// statmount gives paths from our root, or from that of a foreign namespace. Those are the
// process's own only if its root is the same place. Without privilege we keep to its mountinfo.
void View::AimAtProcess() {
  const Fd root = process_->OpenIfPermitted("root", O_PATH);
  abi::Statx status;
  constexpr int kFlags = AT_EMPTY_PATH | abi::kAtStatxDontSync;
  if (!root || sys::Statx(root.get(), "", kFlags, abi::kStatxMntIdUnique, status) < 0 ||
      !(status.mask & abi::kStatxMntIdUnique)) {
    return;
  }

  std::optional<std::string> mount_point = MountPointIn(0, status.mnt_id);
  if (!mount_point) {
    const Fd its_namespace = process_->OpenIfPermitted("ns/mnt", O_RDONLY);
    if (ioctl(its_namespace.get(), kGetMountNamespaceId, &namespace_id_) < 0) return;
    mount_point = MountPointIn(namespace_id_, status.mnt_id);
    if (!mount_point) return;
  }

  root_id_ = status.mnt_id;
  lists_outside_root_ = !(status.attributes & abi::kStatxAttrMountRoot);
  const bool same_root = !lists_outside_root_ && mount_point == "/";
  source_ = same_root && MountCalls().source ? Source::kStatmount : Source::kBoth;
}

std::vector<uint64_t> View::ListIds() const {
  std::vector<uint64_t> ids = ListMountIds(root_id_, namespace_id_);
  // listmount leaves out a start that is given by its ID.
  if (root_id_ != abi::kListFromRoot) ids.insert(std::ranges::lower_bound(ids, root_id_), root_id_);
  return ids;
}

Fd View::OpenMountinfo() const {
  if (process_ != nullptr) return process_->Open("mountinfo", O_RDONLY);
  Fd file = OpenOwnProcFile("mountinfo", O_RDONLY);
  if (file) return file;
  if (errno != ENOENT && errno != EACCES) throw SystemError{errno, "open"};
  throw SystemError{
      errno, "open",
      "/proc/self/mountinfo cannot be read, and statmount cannot take its place here"};
}

Fd View::TryOpenProcFile(const char* name) const {
  return process_ != nullptr ? process_->OpenIfPermitted(name, O_RDONLY)
                             : OpenOwnProcFile(name, O_RDONLY);
}

}  // namespace fsinfo
