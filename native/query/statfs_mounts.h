#pragma once

#include <string>
#include <vector>

#include "mounts/lookup.h"
#include "os/process.h"
#include "record/reply.h"

namespace fsinfo {

struct StatfsRequest {
  std::string mount_point;
  MountKey mount;
};

// Opens the root of each mount, and with `measure` calls statfs on it. The failure of one mount is
// part of the reply. src/usage/statfs-mounts.ts is the other side.
void StatfsMounts(const Process* process, const std::vector<StatfsRequest>& requests, bool measure,
                  Reply& reply);

}  // namespace fsinfo
