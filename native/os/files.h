#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "os/fd.h"

namespace fsinfo {

// Each of these leaves errno set when it gives nothing. A shortage is thrown.

Fd OpenAt(int directory, const char* path, int flags);

// Throws every failure. The copy is never one of the standard three.
Fd Duplicate(int fd);

// Opens with O_PATH, if the kernel can do so from its cache of names: Linux 5.12. It is only ever a
// short cut, so it throws nothing. `resolve` has more RESOLVE_ flags.
Fd OpenCachedAt(int directory, const char* path, int flags, uint64_t resolve = 0);

// Opens a file of /proc for this thread, whose namespace and root need not be those of the first.
Fd OpenOwnProcFile(const std::string& name, int flags);

std::optional<std::string> ReadAll(const Fd& file);
std::optional<std::string> ReadLinkAt(int directory, const char* path);

// The link in /proc that leads to one of our descriptors, and what that link says.
std::string NameInProc(int fd);
std::optional<std::string> PathOfDescriptor(int fd);

// The absolute `path` as seen from `root`, or nothing if it lies outside. By spelling alone.
std::optional<std::string> PathBelow(const std::string& root, const std::string& path);

}  // namespace fsinfo
