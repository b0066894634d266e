#include "mounts/join.h"

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include "mounts/id_index.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

using Ids = std::span<const uint64_t>;

// If the table stood still, line N is the mount of ID N. A renamed directory can still carry mounts
// out of a chroot unannounced, so the last pair is checked: a shift anywhere would show there.
bool JoinByPosition(MountList& lines, Ids ids, StatmountClient& client) {
  if (lines.size() < ids.size()) return false;
  if (!ids.empty()) {
    const auto last = client.Stat(ids.back(), abi::kMntBasic);
    if (!last || last->fixed().mnt_id_old != lines[ids.size() - 1].id) return false;
  }
  lines.Truncate(ids.size());
  for (size_t i = 0; i < ids.size(); i++) lines[i].unique_id = ids[i];
  return true;
}

// Gives the first `count` mounts their parents' unique IDs. False if a mount has gone or moved.
bool LinkParents(MountList& mounts, size_t count, StatmountClient& client) {
  const IdIndex index(mounts);
  for (size_t i = 0; i < count; i++) {
    MountRecord& mount = mounts[i];
    if (const auto parent = index.Find(mount.parent_id)) {
      mount.parent_unique_id = mounts[*parent].unique_id;
      continue;
    }
    const auto reply = client.Stat(mount.unique_id, abi::kMntBasic);
    if (!reply || reply->fixed().mnt_parent_id_old != mount.parent_id) return false;
    mount.parent_unique_id = reply->fixed().mnt_parent_id;
  }
  return true;
}

// A mount that was listed before the lines were read, and still exists, held its small ID all the
// while: the line with that ID is its own, whatever else changed.
class Matcher {
 public:
  Matcher(const View& view, const MountList& lines, StatmountClient& client)
      : view_(view), lines_(lines), index_(lines), client_(client) {}

  // One statmount for each.
  void AskEach(Ids ids, MountList& out) {
    for (const uint64_t id : ids) {
      const auto reply = client_.Stat(id, abi::kMntBasic);
      if (!reply) continue;
      const abi::Statmount& numbers = reply->fixed();
      const auto line = index_.Find(numbers.mnt_id_old);
      const bool current = line && lines_[*line].parent_id == numbers.mnt_parent_id_old;
      if (!current && view_.source() == View::Source::kStatmount) {
        client_.AddMount(id, out);
      } else if (line) {
        MountRecord& mount = out.AddFrom(lines_, *line);
        mount.unique_id = id;
        mount.parent_id = numbers.mnt_parent_id_old;
        mount.parent_unique_id = numbers.mnt_parent_id;
      }
    }
  }

  // For mounts that were listed after the read too, so that each has a line, and in this order. If
  // the ends of a run are as far apart among the lines, no other line lies between. Halving the
  // runs takes a few statmounts for each change. It leaves the parents' unique IDs to LinkParents.
  // NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the table's size
  void MatchRuns(Ids stayers, MountList& out) {
    constexpr size_t kShortestRun = 8;
    if (stayers.size() < kShortestRun) return AskEach(stayers, out);
    const auto first = LineOf(stayers.front());
    if (!first || LineOf(stayers.back()) != *first + stayers.size() - 1) {
      MatchRuns(stayers.first(stayers.size() / 2), out);
      MatchRuns(stayers.subspan(stayers.size() / 2), out);
      return;
    }
    for (size_t i = 0; i < stayers.size(); i++) {
      out.AddFrom(lines_, *first + i).unique_id = stayers[i];
    }
  }

 private:
  std::optional<size_t> LineOf(uint64_t id) {
    const auto reply = client_.Stat(id, abi::kMntBasic);
    return reply ? index_.Find(reply->fixed().mnt_id_old) : std::nullopt;
  }

  const View& view_;
  const MountList& lines_;
  const IdIndex index_;
  StatmountClient& client_;
};

}  // namespace

MountList Join(const View& view, TableParts parts, bool table_changed) {
  const Ids ids = std::span(parts.ids).first(parts.meeting);
  StatmountClient client(view.namespace_root());
  const auto complete = [&](MountList& front) {
    const size_t count = front.size();
    front.AddReversed(parts.back);
    if (LinkParents(front, count, client)) return true;
    front.Truncate(count);
    return false;
  };

  const bool each_has_a_line = !view.lists_outside_root();
  if (each_has_a_line && (!table_changed || ids.empty()) &&
      JoinByPosition(parts.front, ids, client) && complete(parts.front)) {
    return std::move(parts.front);
  }

  Matcher matcher(view, parts.front, client);
  MountList joined;
  joined.Reserve(parts.ids.size());
  if (each_has_a_line) {
    std::vector<uint64_t> stayers;
    std::ranges::set_intersection(ids, view.ListIds(), std::back_inserter(stayers));
    matcher.MatchRuns(stayers, joined);
    if (complete(joined)) return joined;
    joined.Clear();
  }
  matcher.AskEach(ids, joined);
  joined.AddReversed(parts.back);
  return joined;
}

}  // namespace fsinfo
