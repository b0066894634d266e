#include "namespaces/mounts.h"

#include "mounts/table.h"
#include "namespaces/visit.h"
#include "os/support.h"
#include "pool/gate.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

// Gives nothing without CAP_SYS_ADMIN over the namespace, or before Linux 6.13.
std::optional<MountList> TryReadFromOutside(uint64_t namespace_id) {
  if (namespace_id == 0 || !MountCalls().source) return std::nullopt;
  try {
    StatmountClient client(namespace_id);
    MountList mounts;
    for (const uint64_t id : ListMountIds(abi::kListFromRoot, namespace_id)) {
      client.AddMount(id, mounts);
    }
    return mounts;
  } catch (const SystemError& error) {
    if (error.code != ENOENT && !IsRefusal(error.code)) throw;
    return std::nullopt;
  }
}

}  // namespace

// A visit comes first because it gives the same answer on every kernel, and mountinfo to read from
// both ends. statmount alone takes the lowest of the mounts stacked on `/` as the root.
MountList ReadNamespace(const NamespaceFile& target, bool use_statmount) {
  Scope scope{.process = nullptr, .use_statmount = use_statmount};
  if (target.inode() == NamespaceFile::Own().inode()) return WithView(scope, ReadTable);

  const GatePass pass({Gate::Kind::kDescriptor, target.inode()});  // Its root may be a hung mount.
  Vantage vantage;
  const int code = Visit(target, vantage);
  if (code == 0) {
    scope.vantage = &vantage;
    return WithView(scope, ReadTable);
  }
  if (auto mounts = use_statmount ? TryReadFromOutside(target.id()) : std::nullopt) {
    return std::move(*mounts);
  }
  if (code != EPERM) throw SystemError{code, "setns"};
  throw SystemError{code, "setns",
                    "no permission to list this mount namespace: that takes CAP_SYS_ADMIN over it "
                    "and, without statmount, CAP_SYS_CHROOT"};
}

}  // namespace fsinfo
