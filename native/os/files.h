#pragma once

#include <optional>
#include <string>

#include "os/fd.h"

namespace fsinfo {

// Each of these leaves errno set when it gives nothing.

Fd OpenAt(int directory, const char* path, int flags);

// Opens a file of /proc for this thread, whose namespace and root need not be those of the first.
Fd OpenOwnProcFile(const std::string& name, int flags);

std::optional<std::string> ReadAll(const Fd& file);
std::optional<std::string> ReadLinkAt(int directory, const char* path);

// The absolute `path` as seen from `root`, or nothing if it lies outside. By spelling alone.
std::optional<std::string> PathBelow(const std::string& root, const std::string& path);

}  // namespace fsinfo
