#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

namespace fsinfo {

// A 64-bit number as two words, low first on every machine.
struct SplitU64 {
  uint32_t low = 0;
  uint32_t high = 0;

  SplitU64() = default;
  SplitU64(uint64_t value) : low(value), high(value >> 32) {}
  operator uint64_t() const { return uint64_t{high} << 32 | low; }
};

// One mount, from either source. src/addon/records/mount.ts is the other side of this layout.
struct MountRecord {
  enum Flag : uint32_t {
    kShared = 1 << 0,
    kSlave = 1 << 1,
    kUnbindable = 1 << 2,
    kReadOnly = 1 << 3,   // The mount or its superblock.
    kNonAscii = 1 << 4,   // Some of its text needs decoding.
    kElsewhere = 1 << 5,  // Detached, or in another namespace.
    kPartial = 1 << 6,    // Only what a filter looks at is filled in. Never sent to JavaScript.
  };
  enum Text { kRoot, kMountPoint, kFsType, kSource, kOptions, kSuperOptions, kTextCount };

  // A place in the text of the list that holds the record.
  struct Span {
    uint32_t start = 0;
    uint32_t end = 0;
  };

  uint32_t id = 0;
  uint32_t parent_id = 0;
  SplitU64 unique_id;  // 0 where unknown, as is the next.
  SplitU64 parent_unique_id;
  uint32_t major = 0;
  uint32_t minor = 0;
  uint32_t attributes = 0;
  uint32_t flags = 0;
  uint32_t peer_group = 0;  // 0 for none, as are the next two.
  uint32_t master = 0;
  uint32_t propagate_from = 0;
  std::array<Span, kTextCount> text;
};

static_assert(std::has_unique_object_representations_v<MountRecord>, "it has no padding");
constexpr uint32_t kMountRecordWords = sizeof(MountRecord) / sizeof(uint32_t);

}  // namespace fsinfo
