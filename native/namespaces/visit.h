#pragma once

#include "mounts/view.h"
#include "namespaces/file.h"

namespace fsinfo {

enum class Visitor {
  kThread,
  kChild,  // Which also enters the user namespace. A fork stalls every thread of a large process.
};

// Has a short-lived visitor enter the namespace, and fill `out` with files that keep their
// meaning once it has gone. The caller stays where it is. Returns an errno, or 0; a shortage is
// thrown.
int Visit(const NamespaceFile& target, Visitor visitor, NamespaceFds& out);

}  // namespace fsinfo
