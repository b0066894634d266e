#pragma once

#include <sys/vfs.h>

#include <cstdint>
#include <string>

#include "os/fd.h"
#include "path/identity.h"

namespace fsinfo {

// A file, and where it is. One of ours keeps its mount busy, so it is held only for calls on its
// own filesystem.
struct OpenFile {
  OpenFile() = default;
  // `name` tells it from other files while its filesystem is unknown.
  OpenFile(Fd own, bool want_unique_id, const std::string& name);
  // The caller's. Not duplicated: closing the copy would drop the process's locks on the file.
  OpenFile(int borrowed, bool want_unique_id);

  explicit operator bool() const { return fd >= 0; }
  void Close() {
    opened = Fd();
    fd = -1;
  }

  // Each waits at the filesystem's gate.
  struct statfs Statfs() const;
  bool IsDirectory() const;

  Fd opened;
  int fd = -1;
  Identity identity;
};

// Whether a file lies on this mount.
inline bool IsOn(const Identity& file, MountKey mount) {
  return file.mount.unique_id != 0 ? file.mount.unique_id == mount.unique_id
                                   : file.mount.id == mount.id;
}

}  // namespace fsinfo
