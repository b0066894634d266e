#pragma once

#include "query/subject.h"
#include "record/reply.h"

namespace fsinfo {

// Writes the signs of trouble on the subject's filesystem. src/addon/records/symptoms.ts is the
// other side. It changes nothing, and it may close the subject's file.
//
// The subject need not have its mount, which can cost a read of the table. The record says if that
// would have told more.
void PutSymptoms(const Scope& scope, Subject& subject, Reply& reply);

}  // namespace fsinfo
