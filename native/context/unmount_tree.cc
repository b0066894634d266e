#include "context/unmount_tree.h"

#include <sys/mount.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <map>
#include <thread>
#include <utility>

#include "context/open_mount.h"
#include "context/unmount.h"
#include "context/unmount_plan.h"
#include "mounts/filter.h"
#include "os/files.h"
#include "path/links.h"

namespace fsinfo {
namespace {

// Before each new try at a mount that is busy. It may be so only for a query, or for a child of
// ours that was forked while we had it open and has not come to its exec.
constexpr std::array kPausesMs{1, 10, 50};

// Rounds that remove something end by themselves, unless another program keeps mounting.
constexpr size_t kSpareRounds = 100;

// What a path gives that has been renamed since it was read, or whose mount has gone.
bool IsMiss(int code) {
  return code == ENOENT || code == ENOTDIR || code == ELOOP || code == EINVAL;
}

// The mount `top` and those below it, in an order in which a path leads to each: children before
// their parent, and a cover before what it covers. A lazy unmount takes the children along, and
// needs only those that are stacked on their parent.
std::vector<size_t> OrderOf(const MountList& mounts, size_t top, bool lazy) {
  const auto length_of = [&](size_t i) {
    return mounts.TextOf(i, MountRecord::kMountPoint).size();
  };
  std::multimap<std::pair<uint32_t, size_t>, size_t> by_parent_and_length;
  for (size_t i = 0; i < mounts.size(); i++) {
    if (i != top) by_parent_and_length.emplace(std::pair(mounts[i].parent_id, length_of(i)), i);
  }
  // Built backwards, since a stack can be too deep for recursion.
  std::vector<size_t> order;
  for (std::vector<size_t> pending{top}; !pending.empty();) {
    const size_t parent = order.emplace_back(pending.back());
    pending.pop_back();
    const uint32_t id = mounts[parent].id;
    const auto first = by_parent_and_length.lower_bound({id, 0});
    const auto end = by_parent_and_length.upper_bound({id, lazy ? length_of(parent) : SIZE_MAX});
    for (auto child = first; child != end; ++child) pending.push_back(child->second);
    by_parent_and_length.erase(first, end);
  }
  std::ranges::reverse(order);
  return order;
}

// Removes mounts that lie at or below one entry. Each is reached from there, and must have its ID.
struct Unmounter {
  const Attempt& attempt;
  const MountNamespace& space;
  const DirectoryEntry& entry;
  int flags;
  bool keeps_top = false;

  // A mount may go meanwhile, by propagation or by another's hand, so only the next reading tells
  // whether a failure matters. `first` stands for the first reading.
  void Remove(const UnmountPlan::Tree& tree, const MountList& first) const {
    MountList later;
    size_t pauses = 0;
    int misses = 0;
    for (size_t round = 0;; round++) {
      if (round > 0) later = ReadSubtree(space.scope(), tree.top);
      const Outcome outcome = TryEach(tree, round == 0 ? first : later);
      if (!outcome.failure) return;
      const int code = outcome.failure->code;
      if (outcome.has_removed && round < first.size() + kSpareRounds) continue;
      if (IsMiss(code) && ++misses < kTriesAmidRenames) continue;
      if (code != EBUSY || pauses == kPausesMs.size()) throw Explained(*outcome.failure);
      std::this_thread::sleep_for(std::chrono::milliseconds(kPausesMs[pauses++]));
    }
  }

  struct Outcome {
    bool has_removed = false;
    std::optional<SystemError> failure;  // The first.
  };

  Outcome TryEach(const UnmountPlan::Tree& tree, const MountList& mounts) const {
    Outcome outcome;
    size_t top = 0;
    while (top < mounts.size() && !tree.IsTop(mounts[top])) top++;
    if (top == mounts.size()) return outcome;

    const std::string top_point(mounts.TextOf(top, MountRecord::kMountPoint));
    for (const size_t index : OrderOf(mounts, top, (flags & MNT_DETACH) != 0)) {
      if (index == top && keeps_top) continue;
      const std::string point(mounts.TextOf(index, MountRecord::kMountPoint));
      // It can seem to lie elsewhere if a directory above was renamed during the reading.
      const int code = IsWithin(top_point, point)
                           ? TryAt(Rebase(point, top_point, tree.path), mounts[index].id)
                           : ENOENT;
      outcome.has_removed |= code == 0;
      if (code == 0 && index == top) return {};
      if (code == 0 || outcome.failure) continue;
      outcome.failure = {.code = code, .syscall = "umount", .path = point};
    }
    return outcome;
  }

  int TryAt(const std::string& path, uint32_t id) const {
    attempt.CheckWanted("umount");
    if (path == "/") return TryUnmount(space, entry, flags, id);
    try {
      const DirectoryEntry below = OpenEntryBelow(entry.Open(), path);
      return TryUnmount(space, below, flags, id);
    } catch (const SystemError& error) {
      if (IsShortage(error.code) || !error.reason.empty()) throw;
      return error.code;
    }
  }

  static SystemError Explained(SystemError error) {
    if (error.code == EINVAL || !IsMiss(error.code)) return error;
    error.code = EBUSY;
    error.reason = "it is covered, or keeps being renamed";
    return error;
  }
};

// The table tells only by their paths which mounts a stack hides, and a container can rename its
// way into those. So they are sought in the directory that the stack uncovers, which is known to be
// that one if the directory above has not changed meanwhile.
void RemoveStackAndHidden(const Unmounter& unmounter, const UnmountPlan& plan) {
  const DirectoryEntry& entry = unmounter.entry;
  const timespec before = StatusOf(entry.directory).st_ctim;
  // A change within the same tick of the kernel's clock would not show.
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  unmounter.Remove(plan.trees[0], plan.mounts);
  const DirectoryEntry uncovered{entry.Open(), ""};
  const timespec after = StatusOf(entry.directory).st_ctim;
  if (after.tv_sec != before.tv_sec || after.tv_nsec != before.tv_nsec) {
    throw SystemError{EBUSY, "umount",
                      "the mounts that it hid stay, since it may have been renamed"};
  }
  const Unmounter below{unmounter.attempt, unmounter.space, uncovered, unmounter.flags};
  for (size_t i = 1; i < plan.trees.size(); i++) below.Remove(plan.trees[i], plan.mounts);
}

// The descriptor keeps the top busy, so that one can only be detached.
void UnmountOpenTree(const Attempt& attempt, const Place& place, int flags) {
  const Fd& top = place.file.fd;
  if (!(flags & MNT_DETACH) && CheckMayDetach(place.scope, top, true)) {
    const UnmountPlan plan = PlanSubtree(place.scope, top);
    const MountNamespace space(place.scope);
    const DirectoryEntry itself{Duplicate(top.get()), ""};
    const Unmounter unmounter{attempt, space, itself, flags, /*keeps_top=*/true};
    for (const auto& tree : plan.trees) unmounter.Remove(tree, plan.mounts);
  }
  Unmount(attempt, place, flags);
}

}  // namespace

void UnmountTree(const Attempt& attempt, const Place& place, const TreeUnmount& request) {
  const int flags = request.flags;
  if (place.file.fd) return UnmountOpenTree(attempt, place, flags);

  const DirectoryEntry entry = OpenEntry(place, !(flags & UMOUNT_NOFOLLOW));
  const MountNamespace space(place.scope);
  CheckIsNotOwnRoot(entry.directory.get(), entry.name, flags);
  const UnmountPlan plan = PlanUnmount(place, space, entry, request.local_types);
  const Unmounter unmounter{attempt, space, entry, flags};
  if (plan.trees.size() > 1 && !place.is_plain()) return RemoveStackAndHidden(unmounter, plan);
  for (const auto& tree : plan.trees) unmounter.Remove(tree, plan.mounts);
  if (!plan.trees.empty()) return;

  // The table lacks it: it has just gone, or is stale, or umount2 will tell what else is wrong.
  attempt.CheckWanted("umount");
  const int code = TryUnmount(space, entry, flags, plan.top_id);
  if (code != 0 && code != ENOENT) throw SystemError{code, "umount"};
}

}  // namespace fsinfo
