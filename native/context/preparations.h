// What mount(8) finds out, or makes, before it mounts. Each can block.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <optional>
#include <string>

#include "os/fd.h"
#include "path/path.h"

namespace fsinfo {

struct FoundFile {
  std::string path;  // Absolute, and without symlinks unless only one in /proc leads there.
  mode_t mode;
};

// Gives nothing if no file has that name.
std::optional<FoundFile> FindFile(const Path& path);

std::optional<uint32_t> FindUser(const std::string& name);
std::optional<uint32_t> FindGroup(const std::string& name);

// A file in memory for what a helper says. A daemon that the helper leaves behind would keep a pipe
// open, or die when we closed it; this it can keep, and cannot make grow.
Fd MakeHelperLog(size_t size);

}  // namespace fsinfo
