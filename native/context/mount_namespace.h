#pragma once

#include <functional>
#include <string>

#include "mounts/view.h"
#include "os/fd.h"

namespace fsinfo {

// The mount namespace of a scope. The kernel lets only a thread that is in it change its mounts.
// This keeps it alive, so it is made only after the look-ups that can hang.
class MountNamespace {
 public:
  explicit MountNamespace(Scope scope);

  const Scope& scope() const { return scope_; }

  // Makes one system call there. Returns its errno, or 0.
  int Try(const std::function<long()>& call) const;

  // The same for a call that takes a path. It gets one to `file` or, with a `name`, to that entry
  // of the directory `file`.
  int TryOn(const Fd& file, const std::string& name,
            const std::function<long(const char* path)>& call) const;

 private:
  Scope scope_;
  Fd namespace_;  // None for the caller's own.
  Fd own_root_;
};

// Why a call for another process may be refused.
constexpr const char* kRightsOverContainer =
    "entering a container takes CAP_SYS_ADMIN and CAP_SYS_CHROOT, which the owner of a rootless "
    "one has under `nsenter -t PID -U --preserve-credentials unshare -m`";

}  // namespace fsinfo
