#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "record/mount_list.h"
#include "record/reply.h"
#include "statmount/client.h"

namespace fsinfo {

// Hands over both ends of a table while it is still being read, so that JavaScript builds its
// objects meanwhile. What it shows is only a prediction, which holds unless the table changes: the
// caller keeps what the finished table bears out.
class Preview {
 public:
  enum class End { kFront, kBack };
  using Show = std::function<void(const MountList&, End)>;

  explicit Preview(Show show) : show_(std::move(show)) {}

  // Shows the next lines of mountinfo, as far as there are `ids`, which start with the table's.
  void OfferFront(MountList& lines, std::span<const uint64_t> ids, StatmountClient& client);

  // Shows the next mounts from the back, last first.
  void OfferBack(const MountList& mounts);

  // Disowns all that was shown.
  void Retract();

  // Writes how many of the first mounts were shown as they are in `table`, how many of the last,
  // and then the mounts between.
  void PutRest(const MountList& table, Reply& reply) const;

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

  Show show_;
  std::vector<Ids> front_;
  std::vector<Ids> back_;
  std::unordered_map<uint32_t, uint64_t> parents_;
};

}  // namespace fsinfo
