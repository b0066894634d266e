// Tells a filesystem its source and options, by a context or by mount(2).
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "context/attach.h"
#include "context/fs_context.h"
#include "os/fd.h"

namespace fsinfo {

// What a filesystem is told: in the form for fsconfig, or else in that for mount(2).
struct Configuration {
  std::string directory;  // Where the relative paths in it start.
  std::string type;
  std::vector<Setting> settings;  // With the command that ends them. Empty for mount(2).
  std::string source;
  uint32_t flags = 0;  // MS_*
  std::string data;

  bool uses_context() const { return !settings.empty(); }
  // Whether a remount is to leave the filesystem alone.
  bool empty() const { return settings.empty() && flags == 0; }
};

// Whether contexts can be used here, to make a mount with these MOUNT_ATTR_* bits.
bool AreContextsOffered(uint32_t attributes);

// For a configuration that uses a context.
Fd CreateDetachedMount(const Configuration& configuration, uint32_t attributes);

// For one that does not. The arguments are good only inside `use`, which may run on another thread
// with a working directory of its own.
void WithClassicMount(const Configuration& configuration, uint32_t attributes,
                      const std::function<void(const ClassicMount&)>& use);

// `attributes` are those that the mount is to have afterwards.
void Reconfigure(const Fd& mount, const Configuration& configuration, uint32_t attributes);

}  // namespace fsinfo
