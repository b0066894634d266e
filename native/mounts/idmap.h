#pragma once

#include <cstdint>

#include "mounts/view.h"
#include "record/reply.h"

namespace fsinfo {

// Writes the UID ranges and then the GID ranges of an idmapped mount: for each, whether the kernel
// told, then a count and as many strings.
void PutIdmap(const View& view, const MountRecord& mount, Reply& reply);

}  // namespace fsinfo
