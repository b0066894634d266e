#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "mounts/view.h"

namespace fsinfo {

// Whose table it is. A mount belongs to one namespace, so the root directory tells both which
// mounts there are and how their paths are spelled. A chroot or a setns makes another key.
struct CacheKey {
  // Nothing if the root may not be looked at, and so a change of it could not be seen.
  static std::optional<CacheKey> Of(const Scope& scope);

  auto operator<=>(const CacheKey&) const =
      default;  // NOLINT(modernize-use-nullptr): a false alarm

  pid_t pid;  // 0 for the caller.
  bool use_statmount;
  uint32_t root_mount;
  uint64_t root_inode;
  uint64_t root_device;  // Subvolumes repeat their inode numbers.
};

}  // namespace fsinfo
