// System calls that the C library may lack or emulate. Each returns -1 and sets errno on failure.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <span>

#include "os/abi.h"

namespace fsinfo::sys {

// FUSE and network filesystems give up a wait when a signal is handled.
template <typename Call>
auto Restarting(Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0 || errno != EINTR) return result;
  }
}

inline long Statx(int directory, const char* path, int flags, uint32_t mask, abi::Statx& out) {
  out = {};  // Sanitizers do not know that the kernel fills it.
  return Restarting([&] { return syscall(SYS_statx, directory, path, flags, mask, &out); });
}

inline long Statmount(const abi::MountRequest& request, std::span<char> out, unsigned flags = 0) {
  return syscall(abi::kSysStatmount, &request, out.data(), out.size(), flags);
}

inline long Listmount(const abi::MountRequest& request, std::span<uint64_t> out,
                      unsigned flags = 0) {
  return syscall(abi::kSysListmount, &request, out.data(), out.size(), flags);
}

}  // namespace fsinfo::sys
