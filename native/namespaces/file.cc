#include "namespaces/file.h"

#include <fcntl.h>
#include <linux/nsfs.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "os/error.h"
#include "os/files.h"
#include "path/resolve.h"
#include "pool/gate.h"

namespace fsinfo {
namespace {

struct stat Status(int fd) {
  struct stat status {};
  Check(fstat(fd, &status), "fstat");
  return status;
}

Fd OpenInProc(const std::string& name, int flags) {
  Fd file = OpenOwnProcFile(name, flags);
  if (file) return file;
  throw SystemError{errno, "open", errno == ENOENT ? "mount namespaces need /proc" : ""};
}

// statx, where we have it, does not wait for a filesystem that hangs.
dev_t DeviceOf(const Fd& file) {
  const Identity identity = Identify(file.get(), false);
  if (identity.device) return makedev(identity.device->major, identity.device->minor);
  const GatePass pass({Gate::Kind::kFilesystem, identity.FilesystemKey()});
  return Status(file.get()).st_dev;
}

// `place` is an O_PATH descriptor of ours, so what is checked is also what is then opened.
NamespaceFile OpenIfMountNamespace(const Fd& place) {
  const dev_t device = DeviceOf(place);
  if (device != Status(NamespaceFile::Own().fd()).st_dev) {
    throw SystemError{EINVAL, "open", "not a namespace file, such as /proc/PID/ns/mnt"};
  }
  Fd file = OpenInProc("fd/" + std::to_string(place.get()), O_RDONLY);
  // Before Linux 4.11 this fails, and setns finds the fault.
  const int type = ioctl(file.get(), NS_GET_NSTYPE);
  if (type >= 0 && type != CLONE_NEWNS) {
    throw SystemError{EINVAL, "open", "a namespace, but not a mount namespace"};
  }
  return NamespaceFile(std::move(file));
}

}  // namespace

NamespaceFile NamespaceFile::FromPath(const Path& path) {
  return OpenIfMountNamespace(OpenPath(nullptr, path, {}));
}

// Not duplicated: closing the copy would drop the process's locks, if it is some other file.
NamespaceFile NamespaceFile::FromDescriptor(int fd) {
  Check(fcntl(fd, F_GETFD), "fcntl");
  return OpenIfMountNamespace(OpenInProc("fd/" + std::to_string(fd), O_PATH));
}

NamespaceFile NamespaceFile::Own() { return NamespaceFile(OpenInProc("ns/mnt", O_RDONLY)); }

NamespaceFile::NamespaceFile(Fd file)
    : file_(std::move(file)),
      inode_(Status(fd()).st_ino),
      namespace_root_(NamespaceRoot::Of(file_)) {}

Fd NamespaceFile::OpenOwner() const {
  Fd owner(ioctl(fd(), NS_GET_USERNS));
  if (!owner) ThrowIfShortage("ioctl");
  return owner;
}

}  // namespace fsinfo
