#pragma once

#include <optional>

#include "record/mount_list.h"
#include "statmount/namespace_root.h"

namespace fsinfo {

// The mounts that a process would see on entering a namespace, by statmount alone. Gives nothing
// before Linux 6.13, without CAP_SYS_ADMIN over it, or if statmount does not look from its root.
std::optional<MountList> TryReadFromOutside(const NamespaceRoot& from);

}  // namespace fsinfo
