#include "mounts/lookup.h"

#include <algorithm>

#include "mountinfo/reader.h"
#include "os/support.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

// Calls `on_line(number)` for each line that it passes, and gives up if that returns true.
template <typename OnLine>
Search SearchLines(MountinfoReader& reader, uint32_t id, MountList& out, OnLine on_line) {
  for (size_t number = 0; const auto line = reader.lines().NextLine(); number++) {
    if (MountinfoParser::ParseId(*line) == id) {
      reader.AddLine(*line, out);
      return Search::kFound;
    }
    if (on_line(number)) return Search::kMissed;
  }
  return reader.TableChanged() ? Search::kMissedAmidChange : Search::kMissed;
}

Search FindLine(const View& view, uint32_t id, MountList& out) {
  for (int attempt = 1;; attempt++) {
    MountinfoReader reader(view.OpenMountinfo());
    const Search search = SearchLines(reader, id, out, [](size_t) { return false; });
    if (search != Search::kMissedAmidChange || attempt == ReadsToTrustMountinfo()) return search;
  }
}

void AddLineWithIds(const MountList& line, const abi::Statmount& numbers, MountList& out) {
  MountRecord& mount = out.AddFrom(line, 0);
  mount.unique_id = numbers.mnt_id;
  mount.parent_id = numbers.mnt_parent_id_old;
  mount.parent_unique_id = numbers.mnt_parent_id;
}

// Finds mounts where there is statmount.
class Lookup {
 public:
  Lookup(const View& view, uint32_t parts, MountList& out)
      : view_(view), parts_(parts), out_(out), client_(view.namespace_root()) {}

  bool ByUniqueId(uint64_t id) {
    if (id == 0) return false;
    if (NeedsOtherRoot(id)) return FromBoth(id);
    const uint64_t extra = (parts_ & kPartPropagateFrom) ? uint64_t{abi::kPropagateFrom} : 0;
    if (view_.source() == View::Source::kStatmount) return client_.AddMount(id, out_, extra);
    if (StatmountMayTell()) {
      MountList mount;
      if (!client_.AddMount(id, mount, extra)) return false;
      // Only FUSE has subtypes.
      if (!(parts_ & kPartType) || !mount.TextOf(0)[MountRecord::kFsType].starts_with("fuse")) {
        out_.AddFrom(mount, 0);
        return true;
      }
    }
    return FromBoth(id);
  }

  Search BySmallId(uint32_t id) {
    Fd file = view_.TryOpenProcFile("mountinfo");
    // Only that file can tell that the table stood still.
    if (!file)
      return ByUniqueId(Among(view_.ListIds(), id)) ? Search::kFound : Search::kMissedAmidChange;
    MountinfoReader reader(std::move(file));
    if (ByPosition(reader, id)) return Search::kFound;
    return reader.TableChanged() ? Search::kMissedAmidChange : Search::kMissed;
  }

 private:
  // The kernel has no look-up by small ID. But mountinfo, which is the cheaper to search, has the
  // order of listmount; and recent mounts are the likelier to be asked about.
  bool ByPosition(MountinfoReader& reader, uint32_t id) {
    constexpr size_t kEarlyLines = 100;
    constexpr size_t kRecentMounts = 16;
    MountList line;
    size_t passed = 0;
    uint64_t recent = 0;
    const Search search = SearchLines(reader, id, line, [&](size_t number) {
      passed++;
      if (number == kEarlyLines) recent = Among(view_.ListLastIds(kRecentMounts), id);
      return recent != 0;
    });
    if (search == Search::kMissed) return ByUniqueId(recent);
    if (search == Search::kFound) {
      const std::vector<uint64_t> ids = view_.ListFirstIds(passed + 1);
      const auto reply =
          passed < ids.size() ? client_.Stat(ids[passed], abi::kMntBasic) : std::nullopt;
      if (reply && reply->fixed().mnt_id_old == id) {
        if (reader.TableChanged()) return ByUniqueId(ids[passed]);
        AddLineWithIds(line, reply->fixed(), out_);
        return true;
      }
    }
    return ByUniqueId(Among(view_.ListIds(), id));
  }

  // statmount seeks a slave's nearest group under our own root, even in another namespace.
  bool NeedsOtherRoot(uint64_t id) {
    if (!(parts_ & kPartPropagateFrom) || view_.process() == nullptr) return false;
    const auto mount = client_.Stat(id, abi::kMntBasic);
    return mount && (mount->fixed().mnt_propagation & abi::kSlave);
  }

  bool StatmountMayTell() const {
    if (!view_.has_same_paths() || (parts_ & kPartSource)) return false;
    // Until 6.12.14 it leaves out the options of a security module.
    return !(parts_ & kPartOptions) || (MountCalls().options && !MayHaveSecurityOptions());
  }

  uint64_t Among(const std::vector<uint64_t>& candidates, uint32_t id) {
    for (size_t i = candidates.size(); i-- > 0;) {
      const auto reply = client_.Stat(candidates[i], abi::kMntBasic);
      if (reply && reply->fixed().mnt_id_old == id) return candidates[i];
    }
    return 0;
  }

  bool FromBoth(uint64_t id) {
    const auto before = client_.Stat(id, abi::kMntBasic);
    MountList line;
    if (!before || FindLine(view_, before->fixed().mnt_id_old, line) != Search::kFound)
      return false;
    // If the mount is still there, its small ID was not given to another in between.
    const auto after = client_.Stat(id, abi::kMntBasic);
    if (after) AddLineWithIds(line, after->fixed(), out_);
    return after.has_value();
  }

  const View& view_;
  const uint32_t parts_;
  MountList& out_;
  StatmountClient client_;
};

}  // namespace

Search FindMount(const View& view, MountKey key, uint32_t parts, MountList& out) {
  if (view.source() == View::Source::kMountinfo) {
    if (key.unique_id == 0) return FindLine(view, key.id, out);
    throw SystemError{
        ENOSYS, "statmount",
        "a unique mount ID needs statmount, which is missing or not permitted here; use { id }"};
  }
  Lookup lookup(view, parts, out);
  if (key.unique_id == 0) return lookup.BySmallId(key.id);
  return lookup.ByUniqueId(key.unique_id) ? Search::kFound : Search::kMissed;
}

MountList FindParent(const View& view, const MountRecord& mount) {
  MountList parent;
  try {
    FindMount(view, {mount.parent_unique_id, mount.parent_id}, 0, parent);
  } catch (const SystemError& error) {
    if (error.code != EPERM) throw;  // That is what the mount beneath the root answers.
  }
  return parent;
}

std::vector<uint32_t> FindRoute(const View& view, const MountRecord& mount) {
  std::vector<uint32_t> route;
  for (MountRecord at = mount; std::ranges::find(route, at.parent_id) == route.end();) {
    route.push_back(at.parent_id);
    const MountList parent = FindParent(view, at);
    if (parent.empty() || parent.TextOf(0)[MountRecord::kMountPoint] == "/") break;
    at = parent[0];
  }
  return route;
}

bool FindMountOutsideRoot(const View& view, MountKey key, MountList& out) {
  if (view.source() != View::Source::kStatmount || key.unique_id == 0) return false;
  StatmountClient client(view.namespace_root());
  const auto reply = client.TryStat(key.unique_id, StatmountReply::kMountFields);
  if (reply) reply->AddTo(out);
  return reply.has_value();
}

}  // namespace fsinfo
