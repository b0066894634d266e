#pragma once

#include <cstdint>

#include "os/abi.h"
#include "os/fd.h"

namespace fsinfo {

// From where statmount and listmount look. The default is the caller's namespace and root.
struct NamespaceRoot {
  // That of an open mount namespace, which must stay open for as long as the result is used. It
  // may give `file` another number. Before Linux 6.11 the result is the default.
  static NamespaceRoot Of(Fd& file);

  abi::MountRequest Request(uint64_t mount_id, uint64_t param) const {
    return {.fd = namespace_fd,
            .mnt_id = mount_id,
            .param = param,
            .mnt_ns_id = namespace_fd != 0 ? 0 : namespace_id};
  }

  uint64_t namespace_id = 0;  // Naming a namespace by this takes CAP_SYS_ADMIN over it.
  int namespace_fd = 0;       // Naming it by this takes nothing. As to the kernel, 0 is none.
  // A mount on `/` that stands in for statmount's own root, which may be a lower one of a stack.
  uint64_t root_id = 0;
};

// The ID by which statmount knows an open mount namespace; 0 before Linux 6.11.
uint64_t MountNamespaceId(int fd);

}  // namespace fsinfo
