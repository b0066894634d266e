#pragma once

#include <sys/mount.h>

#include <cerrno>
#include <string>

#include "context/place.h"
#include "os/fd.h"

namespace fsinfo {

// The arguments of mount(2), but for the target.
struct ClassicMount {
  std::string source;
  std::string type;
  unsigned long flags = 0;
  std::string data;

  // As mount(2) returns.
  int On(const Fd& place) const {
    const char* options = data.empty() ? nullptr : data.c_str();
    return mount(source.c_str(), LinkTo(place).c_str(), type.c_str(), flags, options);
  }
  // Returns an errno, or 0.
  int TryOn(const Fd& place) const { return On(place) < 0 ? errno : 0; }
};

}  // namespace fsinfo
