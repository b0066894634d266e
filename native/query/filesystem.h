#pragma once

#include <cstdint>

#include "query/subject.h"
#include "record/reply.h"

namespace fsinfo {

// Whether the magic number in its statfs may decide what is asked of it. The file is open.
bool MagicNamesDriver(const Subject& subject);

// For a driver that must be asked through a directory: the root of the subject's mount, or of
// another mount of its filesystem. Gives no file if none can be reached. It closes the subject's
// file.
OpenFile OpenDirectoryOfFilesystem(const Scope& scope, Subject& subject);

// Writes the sections that come from the filesystem itself: statfs and the evidence. It may close
// the subject's file.
void PutFilesystem(const Scope& scope, Subject& subject, uint32_t needs, Reply& reply);

}  // namespace fsinfo
