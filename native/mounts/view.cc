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

struct Placement {
  uint64_t parent_id;
  bool at_root;  // Whether statmount gives `/` as its mount point.
};

std::optional<Placement> PlacementIn(uint64_t namespace_id, uint64_t mount_id) {
  StatmountClient client(namespace_id);
  const auto reply = client.TryStat(mount_id, abi::kMntBasic | abi::kMntPoint);
  if (!reply) return std::nullopt;
  return Placement{reply->fixed().mnt_parent_id, reply->MountPoint() == "/"};
}

// Of the mounts stacked on `/`, statmount starts at the lowest, and so sees more than the others.
bool IsRootOfStatmount(uint64_t namespace_id, uint64_t mount_id, Placement placement) {
  if (!placement.at_root || placement.parent_id == mount_id) return placement.at_root;
  const auto parent = PlacementIn(namespace_id, placement.parent_id);
  return !parent || !parent->at_root;
}

// Each reader gets the file from its start.
Fd Rewound(const Fd& file) {
  Check(lseek(file.get(), 0, SEEK_SET), "lseek");
  return Fd(Check(fcntl(file.get(), F_DUPFD_CLOEXEC, 0), "fcntl"));
}

}  // namespace

uint64_t MountNamespaceId(int fd) {
  uint64_t id = 0;
  return ioctl(fd, kGetMountNamespaceId, &id) < 0 ? 0 : id;
}

View::View(const Scope& scope) : process_(scope.process.get()), vantage_(scope.vantage) {
  if (!scope.use_statmount || !MountCalls().statmount || !MountCalls().listmount) return;
  if (process_ != nullptr) {
    AimAtProcess();
  } else if (vantage_ != nullptr) {
    AimAt(vantage_->root, vantage_->namespace_id);
  } else {
    source_ = MountCalls().source ? Source::kStatmount : Source::kBoth;
  }
}

// Without privilege we keep to its mountinfo.
void View::AimAtProcess() {
  held_namespace_ = process_->OpenIfPermitted("ns/mnt", O_RDONLY);
  const Fd root = process_->OpenIfPermitted("root", O_PATH);
  if (root && !AimAt(root, 0)) AimAt(root, MountNamespaceId(held_namespace_.get()));
}

// statmount gives paths from our root, or from that of a foreign namespace. Those serve only if
// `root` is the same place. False if statmount does not find `root` in that namespace.
bool View::AimAt(const Fd& root, uint64_t namespace_id) {
  abi::Statx status;
  constexpr int kFlags = AT_EMPTY_PATH | abi::kAtStatxDontSync;
  if (sys::Statx(root.get(), "", kFlags, abi::kStatxMntIdUnique, status) < 0 ||
      !(status.mask & abi::kStatxMntIdUnique)) {
    return false;
  }
  const auto placement = PlacementIn(namespace_id, status.mnt_id);
  if (!placement) return false;

  namespace_id_ = namespace_id;
  root_id_ = status.mnt_id;
  lists_outside_root_ = !(status.attributes & abi::kStatxAttrMountRoot);
  const bool same_root =
      !lists_outside_root_ && IsRootOfStatmount(namespace_id, root_id_, *placement);
  source_ = same_root && MountCalls().source ? Source::kStatmount : Source::kBoth;
  return true;
}

std::vector<uint64_t> View::ListIds(const std::function<void()>& on_many) const {
  if (root_id_ == abi::kListFromRoot) return ListMountIds(root_id_, namespace_id_, 0, on_many);
  try {
    std::vector<uint64_t> ids = ListMountIds(root_id_, namespace_id_, 0, on_many);
    // listmount leaves out a start that is given by its ID.
    ids.insert(std::ranges::lower_bound(ids, root_id_), root_id_);
    return ids;
  } catch (const SystemError& error) {
    // The root has just been unmounted, as after pivot_root. WithView then turns to mountinfo.
    throw SystemError{error.code == ENOENT ? ESTALE : error.code, error.syscall};
  }
}

Fd View::OpenMountinfo() const {
  if (vantage_ != nullptr) return Rewound(vantage_->mountinfo);
  if (process_ != nullptr) return process_->Open("mountinfo", O_RDONLY);
  Fd file = OpenOwnProcFile("mountinfo", O_RDONLY);
  if (file) return file;
  if (errno != ENOENT && errno != EACCES) throw SystemError{errno, "open"};
  throw SystemError{
      errno, "open",
      "/proc/self/mountinfo cannot be read, and statmount cannot take its place here"};
}

Fd View::TryOpenProcFile(const char* name) const {
  if (vantage_ != nullptr) return std::string_view(name) == "mountinfo" ? OpenMountinfo() : Fd();
  return process_ != nullptr ? process_->OpenIfPermitted(name, O_RDONLY)
                             : OpenOwnProcFile(name, O_RDONLY);
}

}  // namespace fsinfo
