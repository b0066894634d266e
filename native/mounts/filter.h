#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "record/mount_list.h"

namespace fsinfo {

// The part of a table that a call needs. src/addon/selection.ts is the other side.
struct MountFilter {
  struct Device {
    uint32_t major;
    uint32_t minor;

    bool operator==(const Device&) const = default;
  };
  struct Types {
    std::vector<std::string> names;  // In lower case.
    bool inverted = false;
  };
  // Which other mounts to keep, by where they lie from the path at which a match shows
  // `directory`. Those at or above that path are its ancestors and all that could cover it.
  enum class Context : uint32_t { kNone, kAbove, kAboveAndBelow };

  // A match passes every test that is given.
  std::optional<std::vector<Device>> devices = {};
  std::optional<Types> types = {};
  std::optional<std::string> source = {};
  std::optional<std::string> under = {};     // Its mount point is this path or lies below.
  std::optional<std::string> overlaps = {};  // Its root is this path, or lies above or below.

  Context context = Context::kNone;
  // Within a match's filesystem. If that is not below its root, its mount point stands in.
  std::string directory = "/";

  bool has_tests() const { return devices || types || source || under || overlaps; }
  bool MatchesDevice(Device device) const;
  bool Matches(const MountList& mounts, size_t index) const;
};

// The matches and their context, in the table's order.
MountList Select(const MountList& table, const MountFilter& filter);

// These go by spelling alone. `/foo` does not hold `/foobar`.
bool IsWithin(std::string_view directory, std::string_view path);
// Where `path`, which is within `from`, lies if `from` is seen at `to`.
std::string Rebase(std::string_view path, std::string_view from, std::string_view to);

}  // namespace fsinfo
