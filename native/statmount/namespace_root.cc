#include "statmount/namespace_root.h"

#include <fcntl.h>
#include <sys/ioctl.h>

#include "os/error.h"
#include "os/support.h"

namespace fsinfo {

NamespaceRoot NamespaceRoot::Of(Fd& file) {
  const uint64_t id = MountNamespaceId(file.get());
  if (id == 0 || !MountCalls().namespace_fd) return {.namespace_id = id};
  if (file.get() == 0) file = Fd(Check(fcntl(0, F_DUPFD_CLOEXEC, 1), "fcntl"));
  return {.namespace_id = id, .namespace_fd = file.get()};
}

uint64_t MountNamespaceId(int fd) {
  constexpr unsigned long kGetId = _IOR(0xb7, 5, uint64_t);
  uint64_t id = 0;
  return ioctl(fd, kGetId, &id) < 0 ? 0 : id;
}

}  // namespace fsinfo
