#pragma once

#include <cstdint>
#include <string>

#include "context/attempt.h"
#include "os/fd.h"

namespace fsinfo {

struct LoopRequest {
  std::string image;
  std::string device;  // Empty for any that is free.
  uint64_t offset = 0;
  uint64_t size_limit = 0;  // 0 for all the rest.
  bool read_only = false;
};

struct LoopDevice {
  std::string path;
  Fd fd;
};

// A loop device that frees itself once it is neither open nor mounted. If one shows these very
// bytes already it is that one, since two filesystems on one image would destroy it.
LoopDevice OpenLoopDevice(const Attempt& attempt, const LoopRequest& request);

}  // namespace fsinfo
