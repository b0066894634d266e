#include "context/stage.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <cstdlib>

#include "context/place.h"
#include "os/error.h"
#include "os/files.h"
#include "path/identity.h"
#include "path/resolve.h"

namespace fsinfo {

Stage::Stage() {
  MakeDirectory();
  if (mount("fsinfo", path_.c_str(), "tmpfs", 0, "mode=700") == 0) return;
  const int code = errno;
  rmdir(path_.c_str());
  throw SystemError{code, "mount"};
}

Stage::~Stage() {
  // An unmount below a shared mount would spread to its peers.
  mount(nullptr, path_.c_str(), nullptr, MS_REC | MS_PRIVATE, nullptr);
  umount2(path_.c_str(), MNT_DETACH);
  rmdir(path_.c_str());
}

void Stage::MakeDirectory() {
  for (const char* name : {"/run", "/dev/shm", "/tmp", "/dev"}) {
    parent_ = OpenAt(AT_FDCWD, name, O_PATH | O_DIRECTORY);
    if (!parent_) continue;
    path_ = LinkTo(parent_) + "/.fsinfo-XXXXXX";
    if (mkdtemp(path_.data()) != nullptr) return;
  }
  throw SystemError{errno, "mkdtemp",
                    "where mount(2) or a helper makes it, this mount needs /proc, and a writable "
                    "/run, /dev/shm, /tmp or /dev"};
}

std::string Stage::PathOf(bool is_directory) const {
  return path_ + (is_directory ? "/directory" : "/file");
}

Fd Stage::MakePlace(bool is_directory) const {
  // Private, and also left out of a recursive bind of what lies above it.
  Check(mount(nullptr, path_.c_str(), nullptr, MS_UNBINDABLE, nullptr), "mount");
  const std::string path = PathOf(is_directory);
  Check(is_directory ? mkdir(path.c_str(), 0700) : mknod(path.c_str(), S_IFREG | 0600, 0), "mkdir");
  return OpenPath(nullptr, path, {});
}

Fd Stage::OpenMount(bool is_directory) const {
  const uint32_t own_id = MountIdOf(OpenPath(nullptr, path_, {}).get());
  Fd root = OpenPath(nullptr, PathOf(is_directory), {.follow_symlinks = false});
  return MountIdOf(root.get()) != own_id ? std::move(root) : Fd();
}

Fd Stage::Mount(const ClassicMount& request) const {
  // Trying both spares a stat of a bind's source, which can hang.
  int code = request.TryOn(MakePlace(true));
  const bool is_directory = code != ENOTDIR;
  if (!is_directory) code = request.TryOn(MakePlace(false));
  if (code != 0) throw SystemError{code, "mount"};
  return OpenPath(nullptr, PathOf(is_directory), {.follow_symlinks = false});
}

}  // namespace fsinfo
