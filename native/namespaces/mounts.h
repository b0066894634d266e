#pragma once

#include "mounts/filter.h"
#include "namespaces/file.h"
#include "record/mount_list.h"

namespace fsinfo {

// The mounts that a process would see on entering the namespace; for our own, those that we see.
MountList ReadNamespace(NamespaceFile target, bool use_statmount, const MountFilter& filter);

}  // namespace fsinfo
