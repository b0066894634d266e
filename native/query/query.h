#pragma once

#include <cstdint>
#include <string>
#include <variant>

#include "mounts/lookup.h"
#include "mounts/view.h"
#include "path/resolve.h"
#include "record/reply.h"

namespace fsinfo {

// The sections of a reply, in their order; the gaps are the bits of Part. src/query/facts.ts is the
// other side.
enum Need : uint32_t {
  kNeedMount = 1 << 0,
  kNeedParent = 1 << 2,
  kNeedChildren = 1 << 3,
  kNeedDescendants = 1 << 4,
  kNeedIdmap = 1 << 5,
  kNeedMountstats = 1 << 6,
  kNeedIdentity = 1 << 7,
  kNeedSubvolume = 1 << 10,  // Needs kNeedStatfs too.
  kNeedStatfs = 1 << 8,
  kNeedEvidence = 1 << 9,
  kNeedDevices = 1 << 11,   // Needs kNeedMount too.
  kNeedSymptoms = 1 << 25,  // Goes with no other section but the mount.
  kNeedSize = 1 << 24,      // Not a section: it makes the evidence include the size.
  kNeedRealPath = 1 << 15,  // Not a section, and not for JavaScript to ask.
  kAllNeeds = 0xffff | kNeedSymptoms | kNeedSize,  // The rest are flags of the request.
};

// A path, one of the caller's descriptors, or a mount.
using Target = std::variant<Path, int, MountKey>;

struct Query {
  Scope scope;
  Target target;
  PathRules rules;
  uint32_t needs = 0;  // The sections from kNeedParent to kNeedMountstats need the mount.
};

// Writes the sections that the query needs, all about one and the same mount.
void AnswerQuery(const Query& query, Reply& reply);

// Writes whether the target is the root of a mount.
void AnswerIsMountPoint(const Query& query, Reply& reply);

// Writes that too and then, if it is, the mount: none if that is out of sight.
void AnswerMountAt(const Query& query, Reply& reply);

}  // namespace fsinfo
