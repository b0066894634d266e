#include "watch/mechanism.h"

#include <sys/fanotify.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <iterator>

#include "os/support.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

// Linux 6.15, with privilege over the namespace: the kernel names each mount.
class Fanotify final : public Mechanism {
 public:
  // Gives no descriptor where it is refused, or the user has too many groups.
  static Fd Arm(const View& view) {
    const Fd mounts = view.TryOpenProcFile("ns/mnt");
    Fd group = mounts ? OpenMountEventGroup() : Fd();
    if (!group) return {};
    constexpr unsigned kFlags = FAN_MARK_ADD | abi::kFanMarkMntns;
    if (fanotify_mark(group.get(), kFlags, kMove, mounts.get(), nullptr) == 0) return group;
    ThrowIfShortage("fanotify_mark");
    return {};
  }

  explicit Fanotify(Fd group) : group_(std::move(group)) {}

  const char* name() const override { return "fanotify"; }
  int descriptor() const override { return group_.get(); }

  std::vector<uint64_t> TakeSuspects(const View& view) override {
    const ssize_t size = read(group_.get(), buffer_.data(), buffer_.size());
    if (size < 0 && errno != EAGAIN) throw SystemError{errno, "read"};

    std::vector<uint64_t> ids;
    fanotify_event_metadata event;
    for (ssize_t at = 0; at < size; at += event.event_len) {
      std::memcpy(&event, &buffer_[at], sizeof event);
      // An overflow names no mount. What it lost is left to the rescan.
      if (!(event.mask & kMove)) continue;
      uint64_t id = 0;
      std::memcpy(&id, &buffer_[at + event.metadata_len + kIdInRecord], sizeof id);
      ids.push_back(id);
      if ((event.mask & kMove) != kMove) continue;
      // The mounts below a moved one have moved too, with no event.
      const std::vector<uint64_t> below = ListIdsBelow(id, view.namespace_root());
      ids.insert(ids.end(), below.begin(), below.end());
    }
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    return ids;
  }

 private:
  static constexpr uint64_t kMove = abi::kFanMntAttach | abi::kFanMntDetach;
  static constexpr size_t kIdInRecord = 8;  // Of struct fanotify_event_info_mnt.

  Fd group_;
  std::array<char, 16'384> buffer_{};
};

// Linux 6.13, for anyone. Listing all IDs costs a fiftieth of reading the table, which is still too
// much for every change. In between it lists only those past the last, which finds the new mounts.
class ListmountDiff final : public Mechanism {
 public:
  const char* name() const override { return "listmount"; }
  Pacer::Clock::time_point due() const override { return comparisons_.due(); }

  void Rebase(const MountList& table) override {
    listed_.resize(table.size());
    for (size_t i = 0; i < table.size(); i++) listed_[i] = table[i].unique_id;
  }

  std::vector<uint64_t> TakeSuspects(const View& view) override {
    comparisons_.Request();
    if (comparisons_.due() > Pacer::Clock::now()) return ListNewer(view);
    std::vector<uint64_t> ids;
    comparisons_.Run([&] {
      std::vector<uint64_t> now = view.ListIds();
      std::set_symmetric_difference(listed_.begin(), listed_.end(), now.begin(), now.end(),
                                    std::back_inserter(ids));
      listed_ = std::move(now);
    });
    return ids;
  }

 private:
  // One page. Any more are left to the comparison.
  std::vector<uint64_t> ListNewer(const View& view) {
    constexpr size_t kPage = 512;
    std::vector<uint64_t> ids =
        ListMountIdsAfter(listed_.empty() ? 0 : listed_.back(), view.namespace_root(), kPage);
    listed_.insert(listed_.end(), ids.begin(), ids.end());
    return ids;
  }

  std::vector<uint64_t> listed_;
  Pacer comparisons_{100};
};

// Anywhere. Where statmount cannot describe a mount, its ID is of no use: rescans find everything.
class MountinfoDiff final : public Mechanism {
 public:
  const char* name() const override { return "mountinfo"; }
  std::vector<uint64_t> TakeSuspects(const View& /*view*/) override { return {}; }
};

}  // namespace

std::unique_ptr<Mechanism> Mechanism::For(const View& view) {
  if (view.source() != View::Source::kStatmount) return std::make_unique<MountinfoDiff>();
  if (Fd group = Fanotify::Arm(view)) return std::make_unique<Fanotify>(std::move(group));
  return std::make_unique<ListmountDiff>();
}

}  // namespace fsinfo
