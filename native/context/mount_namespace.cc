#include "context/mount_namespace.h"

#include <fcntl.h>

#include <utility>

#include "context/own_thread.h"
#include "context/place.h"
#include "os/files.h"
#include "path/resolve.h"

namespace fsinfo {

MountNamespace::MountNamespace(Scope scope) : scope_(std::move(scope)) {
  if (!scope_.process) return;
  namespace_ = scope_.process->Open("ns/mnt", O_RDONLY);
  own_root_ = OpenRoot(nullptr, {});
}

int MountNamespace::Try(const std::function<long()>& call) const {
  if (!namespace_) return call() < 0 ? errno : 0;
  int code = 0;
  RunOnOwnThread([&] {
    if (setns(namespace_.get(), CLONE_NEWNS) < 0) {
      throw SystemError{errno, "setns", errno == EPERM ? kRightsOverContainer : ""};
    }
    // The container may have no /proc, or one that lies.
    Check(fchdir(own_root_.get()), "fchdir");
    Check(chroot("."), "chroot");
    code = call() < 0 ? errno : 0;
  });
  return code;
}

int MountNamespace::TryOn(const Fd& file, const std::string& name,
                          const std::function<long(const char* path)>& call) const {
  const std::string path = name.empty() ? LinkTo(file) : LinkTo(file) + "/" + name;
  int code = Try([&] { return call(path.c_str()); });
  if (code != ENOENT || namespace_ || access(LinkTo(file).c_str(), F_OK) == 0) return code;
  RunOnOwnThread([&] {  // There is no /proc.
    if (fchdir(file.get()) < 0) throw SystemError{errno, "fchdir", "this needs /proc"};
    code = call(name.empty() ? "." : name.c_str()) < 0 ? errno : 0;
  });
  return code;
}

}  // namespace fsinfo
