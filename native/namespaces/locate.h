#pragma once

#include <string>

#include "mounts/view.h"
#include "record/reply.h"

namespace fsinfo {

// Writes the mount that holds `path`, the path without symlinks, and all the scope's mounts.
void Locate(const Scope& scope, const std::string& path, Reply& reply);

}  // namespace fsinfo
