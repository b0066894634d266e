#pragma once

#include <cstdint>
#include <string>

#include "os/fd.h"
#include "path/path.h"
#include "statmount/namespace_root.h"

namespace fsinfo {

// An open mount namespace, which lives at least as long as this does.
class NamespaceFile {
 public:
  // These open nothing but a namespace, since a FIFO would block and a device might act.
  static NamespaceFile FromPath(const Path& path);
  static NamespaceFile FromDescriptor(int fd);
  // That of the calling thread.
  static NamespaceFile Own();

  // `file` is known to be a mount namespace.
  explicit NamespaceFile(Fd file);

  int fd() const { return file_.get(); }
  // The number in `mnt:[…]`, which the kernel reuses.
  uint64_t inode() const { return inode_; }
  // Never reused. 0 before Linux 6.11.
  uint64_t id() const { return namespace_root_.namespace_id; }
  const NamespaceRoot& namespace_root() const { return namespace_root_; }

  // The user namespace that owns it; none if that is above our own.
  Fd OpenOwner() const;

  void Close() {
    file_ = Fd();
    namespace_root_.namespace_fd = 0;
  }

 private:
  Fd file_;
  uint64_t inode_ = 0;
  NamespaceRoot namespace_root_;
};

}  // namespace fsinfo
