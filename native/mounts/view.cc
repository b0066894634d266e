#include "mounts/view.h"

#include <fcntl.h>

#include <algorithm>

#include "os/files.h"
#include "os/support.h"
#include "os/syscalls.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

// Gives nothing where statx does not tell the unique ID of the directory's mount.
std::optional<abi::Statx> IdentifyRoot(const Fd& root) {
  if (!root) return std::nullopt;
  abi::Statx status;
  constexpr int kFlags = AT_EMPTY_PATH | abi::kAtStatxDontSync;
  if (sys::Statx(root.get(), "", kFlags, abi::kStatxMntIdUnique, status) < 0) {
    ThrowIfShortage("statx");
  }
  return (status.mask & abi::kStatxMntIdUnique) ? std::optional(status) : std::nullopt;
}

// Each reader gets the file from its start.
Fd Rewound(const Fd& file) {
  Check(lseek(file.get(), 0, SEEK_SET), "lseek");
  return Fd(Check(fcntl(file.get(), F_DUPFD_CLOEXEC, 0), "fcntl"));
}

}  // namespace

View::View(const Scope& scope)
    : process_(scope.process.get()), namespace_fds_(scope.namespace_fds) {
  if (!scope.use_statmount || !MountCalls().statmount || !MountCalls().listmount) return;
  if (process_ != nullptr) {
    AimAtProcess();
  } else if (namespace_fds_ != nullptr) {
    const auto root = IdentifyRoot(namespace_fds_->root);
    if (root) AimAt(*root, {.namespace_id = namespace_fds_->namespace_id});
  } else {
    source_ = MountCalls().source ? Source::kStatmount : Source::kBoth;
  }
}

// Without the right to inspect the process we keep to its mountinfo. Its root comes first, since
// a filesystem can keep us waiting there, and we must not hold its namespace meanwhile.
void View::AimAtProcess() {
  const auto root = IdentifyRoot(process_->OpenIfPermitted("root", O_PATH));
  if (!root || AimAt(*root, {})) return;
  Fd file = process_->OpenIfPermitted("ns/mnt", O_RDONLY);
  if (file && AimAt(*root, NamespaceRoot::Of(file))) held_namespace_ = std::move(file);
}

// statmount gives paths from our root, or from the bottom of a foreign namespace. Those serve only
// if `root` is that place, or is stacked on it, as a container's is on rootfs from Linux 7.0. False
// if statmount does not find `root` from there.
bool View::AimAt(const abi::Statx& root, const NamespaceRoot& from) {
  StatmountClient client(from);
  const auto mount = client.TryStat(root.mnt_id, abi::kMntPoint);
  if (!mount) return false;

  namespace_root_ = from;
  root_id_ = root.mnt_id;
  lists_outside_root_ = !(root.attributes & abi::kStatxAttrMountRoot);
  const bool same_paths = !lists_outside_root_ && mount->MountPoint() == "/";
  if (same_paths) namespace_root_.root_id = root_id_;
  source_ = same_paths && MountCalls().source ? Source::kStatmount : Source::kBoth;
  return true;
}

std::vector<uint64_t> View::ListIds() const {
  if (root_id_ == abi::kListFromRoot) return ListMountIds(root_id_, namespace_root_);
  try {
    std::vector<uint64_t> ids = ListMountIds(root_id_, namespace_root_);
    // listmount leaves out a start that is given by its ID.
    ids.insert(std::ranges::lower_bound(ids, root_id_), root_id_);
    return ids;
  } catch (const SystemError& error) {
    // The root has just been unmounted, as after pivot_root. WithView then turns to mountinfo.
    throw SystemError{error.code == ENOENT ? ESTALE : error.code, error.syscall};
  }
}

std::vector<uint64_t> View::ListFirstIds(size_t count) const {
  std::vector<uint64_t> ids(count);
  const long listed = sys::Listmount(namespace_root_.Request(root_id_, 0), ids);
  if (listed < 0) return ListIds();  // It knows what the error means.
  ids.resize(listed);
  if (root_id_ != abi::kListFromRoot) ids.insert(std::ranges::lower_bound(ids, root_id_), root_id_);
  return ids;
}

std::vector<uint64_t> View::ListLastIds(size_t count) const {
  std::vector<uint64_t> ids(count);
  ids.resize(
      std::max(sys::Listmount(namespace_root_.Request(root_id_, 0), ids, abi::kListReverse), 0L));
  std::ranges::reverse(ids);
  return ids;
}

Fd View::OpenMountinfo() const {
  if (namespace_fds_ != nullptr) return Rewound(namespace_fds_->mountinfo);
  if (process_ != nullptr) return process_->Open("mountinfo", O_RDONLY);
  Fd file = OpenOwnProcFile("mountinfo", O_RDONLY);
  if (file) return file;
  if (errno != ENOENT && errno != EACCES) throw SystemError{errno, "open"};
  throw SystemError{
      errno, "open",
      "/proc/self/mountinfo cannot be read, and statmount cannot take its place here"};
}

Fd View::TryOpenProcFile(const char* name) const {
  if (namespace_fds_ != nullptr)
    return std::string_view(name) == "mountinfo" ? OpenMountinfo() : Fd();
  return process_ != nullptr ? process_->OpenIfPermitted(name, O_RDONLY)
                             : OpenOwnProcFile(name, O_RDONLY);
}

}  // namespace fsinfo
