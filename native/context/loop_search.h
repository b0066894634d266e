// Finds the loop devices that have a file. One that is missed here would be joined by a second, and
// two filesystems on one image destroy it: so a device that cannot be ruled out is an error.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>
#include <vector>

#include "os/fd.h"

namespace fsinfo {

struct AttachedLoop {
  std::string path;
  uint64_t offset = 0;
  uint64_t size_limit = 0;
  Fd fd;               // Keeps it attached.
  int open_error = 0;  // Why there is no `fd`.
};

std::vector<AttachedLoop> FindLoopsOf(const struct stat& image);

}  // namespace fsinfo
