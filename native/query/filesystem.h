#pragma once

#include <cstdint>

#include "query/subject.h"
#include "record/reply.h"

namespace fsinfo {

// Writes the sections that ask the filesystem itself, and so can hang: statfs and the evidence.
void PutFilesystem(const View& view, const Subject& subject, uint32_t needs, Reply& reply);

}  // namespace fsinfo
