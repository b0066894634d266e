// Tells a filesystem its source and options, by a context or by mount(2).
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "context/classic_mount.h"
#include "context/fs_context.h"
#include "context/mount_namespace.h"
#include "os/fd.h"

namespace fsinfo {

// What a filesystem is told: in the form for fsconfig, or else in that for mount(2).
struct Configuration {
  std::string directory;  // Where the relative paths in it start.
  std::string type;
  // With the command that ends them; empty for mount(2). One with FSCONFIG_SET_PATH is a layer of
  // an overlay whose name is too long for fsconfig.
  std::vector<Setting> settings;
  std::string source;
  uint32_t flags = 0;  // MS_*
  std::string data;
  // Layers that are named by a descriptor to save room. A null byte in `data` stands for each.
  std::vector<std::string> layers = {};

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
void Reconfigure(const MountNamespace& space, const Fd& mount, const Configuration& configuration,
                 uint32_t attributes);

}  // namespace fsinfo
