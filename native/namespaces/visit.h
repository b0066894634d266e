#pragma once

#include "mounts/view.h"
#include "namespaces/file.h"

namespace fsinfo {

// Has a short-lived thread or child enter the namespace, and fill `vantage` with files that keep
// their meaning once it has gone. The caller stays where it is. Returns an errno, or 0.
int Visit(const NamespaceFile& target, Vantage& vantage);

}  // namespace fsinfo
