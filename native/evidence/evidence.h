#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace fsinfo {

struct EvidenceSubject {
  // The queried object: maybe O_PATH, maybe the caller's own. Never closed, duplicated or reopened.
  int target;
  // An O_PATH descriptor of a directory on the same mount (the target if it is one, else the
  // mount's root), or -1.
  int directory;
  uint64_t magic;         // 0 unless it can be trusted to name the driver: see magic.h.
  uint32_t major, minor;  // Of the superblock.
  uint64_t block_size;
  bool wants_size;  // Whether "formattedSize" is worth calls of its own.
};

// Named facts, listed in src/filesystems/instance.ts. A number is in decimal, so that no layout is
// written twice. An empty value means that the filesystem answered, and has no such thing.
using Evidence = std::vector<std::pair<std::string, std::string>>;

// Gathers what a mounted filesystem will tell about itself, and leaves out what it refuses. Writes
// nothing, and opens only directories and, for the size of an ext4, its device. Runs on any thread,
// and blocks if the filesystem hangs.
Evidence CollectEvidence(const EvidenceSubject& subject);

}  // namespace fsinfo
