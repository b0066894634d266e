#pragma once

#include "mounts/view.h"
#include "path/path.h"
#include "record/reply.h"

namespace fsinfo {

// Writes the mount that holds `path`, the path within its filesystem, and the scope's mounts that
// show any of it, with all that could cover them.
void Locate(const Scope& scope, const Path& path, Reply& reply);

}  // namespace fsinfo
