#pragma once

#include <sys/types.h>

#include <cstdint>
#include <string>
#include <vector>

#include "namespaces/file.h"

namespace fsinfo {

struct KnownNamespace {
  uint64_t inode = 0;
  uint64_t id = 0;   // 0 where unknown.
  std::string path;  // A file that led to it; empty if we know of none.
  std::vector<pid_t> pids = {};
};

// Our own, those of the processes that we may inspect, those bound on a file in our table and,
// from Linux 6.12, any other that the kernel will name. In order of inode.
std::vector<KnownNamespace> DiscoverNamespaces(bool use_statmount);

// Opens that very namespace, wherever its path now leads. Fails with ESTALE if it has gone.
NamespaceFile Reopen(const KnownNamespace& known, bool use_statmount);

}  // namespace fsinfo
