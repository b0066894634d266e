#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "record/mount_list.h"
#include "statmount/client.h"

namespace fsinfo {

// Hands over the front of a table while the rest is still being read, so that JavaScript builds
// its objects meanwhile. Their unique IDs are then only a prediction, which holds unless the table
// changes: the caller keeps those that the finished table bears out.
class Preview {
 public:
  explicit Preview(std::function<void(const MountList&)> show) : show_(std::move(show)) {}

  // Shows the next lines of mountinfo. `ids` are those of the whole table.
  void Offer(MountList& lines, std::span<const uint64_t> ids, StatmountClient& client);

  // Disowns all that was shown.
  void Retract() { shown_.clear(); }

  // How many of the first mounts were shown as they are in `table`.
  size_t CountRight(const MountList& table) const;

 private:
  struct Ids {
    explicit Ids(const MountRecord& mount)
        : id(mount.id),
          parent_id(mount.parent_id),
          unique_id(mount.unique_id),
          parent_unique_id(mount.parent_unique_id) {}
    bool operator==(const Ids&) const = default;

    uint32_t id, parent_id;
    uint64_t unique_id, parent_unique_id;
  };

  std::function<void(const MountList&)> show_;
  std::vector<Ids> shown_;
  std::unordered_map<uint32_t, uint64_t> parents_;
};

}  // namespace fsinfo
