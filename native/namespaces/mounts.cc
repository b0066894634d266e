#include "namespaces/mounts.h"

#include "mounts/table.h"
#include "namespaces/outside.h"
#include "namespaces/visit.h"
#include "pool/gate.h"

namespace fsinfo {

// A thread comes first because it gives mountinfo to read from both ends, and a child last because
// a fork is dear.
MountList ReadNamespace(NamespaceFile target, bool use_statmount, const MountFilter& filter) {
  Scope scope{.process = nullptr, .use_statmount = use_statmount};
  // Its mountinfo keeps the namespace alive, and the file would keep a bind mount of it busy.
  const auto read = [&] {
    target.Close();
    return WithView(scope, [&](const View& view) { return ReadSelected(view, filter); });
  };
  if (target.inode() == NamespaceFile::Own().inode()) return read();

  const GatePass pass({Gate::Kind::kDescriptor, target.inode()});  // Its root may be a hung mount.
  NamespaceFds namespace_fds;
  int code = Visit(target, Visitor::kThread, namespace_fds);
  if (code != 0 && use_statmount) {
    if (const auto mounts = TryReadFromOutside(target.namespace_root()))
      return Select(*mounts, filter);
  }
  if (code == EPERM) code = Visit(target, Visitor::kChild, namespace_fds);
  if (code == 0) {
    scope.namespace_fds = &namespace_fds;
    return read();
  }
  if (code != EPERM) throw SystemError{code, "setns"};
  throw SystemError{code, "setns",
                    "no permission to list this mount namespace: that takes CAP_SYS_ADMIN over it "
                    "and, where statmount cannot describe it, CAP_SYS_CHROOT"};
}

}  // namespace fsinfo
