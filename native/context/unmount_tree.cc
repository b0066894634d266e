#include "context/unmount_tree.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/mount.h>

#include <algorithm>
#include <map>
#include <utility>

#include "context/open_mount.h"
#include "context/unmount.h"
#include "mounts/table.h"
#include "os/files.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

// Ends a race with a program that keeps mounting: no namespace has more, unless fs.mount-max is
// raised.
constexpr int kMaxStackedMounts = 100'000;

// A mount that seems busy may be so only for the moment of a query, or have gained a child.
constexpr int kTriesWhileBusy = 3;

// What a path gives that has been renamed since it was read, or whose mount has gone.
bool IsMiss(int code) {
  return code == ENOENT || code == ENOTDIR || code == ELOOP || code == EINVAL;
}

// The mounts below a directory, which has the path `top` and lies on the mount `top_id`.
struct Below {
  std::string top;
  uint32_t top_id = 0;
  MountList mounts;

  std::string PathOf(size_t index) const {
    return std::string(mounts.TextOf(index, MountRecord::kMountPoint));
  }
};

// An order in which a path leads to each: children before their parent, and a cover before what it
// covers. A lazy unmount takes the children along, and needs only those stacked on their parent.
std::vector<size_t> OrderOf(const Below& below, bool lazy) {
  const MountList& mounts = below.mounts;
  std::multimap<std::pair<uint32_t, size_t>, size_t> by_parent_and_length;
  for (size_t i = 0; i < mounts.size(); i++) {
    if (mounts[i].id == below.top_id) continue;
    by_parent_and_length.emplace(std::pair(mounts[i].parent_id, below.PathOf(i).size()), i);
  }
  // Built backwards, since a stack can be too deep for recursion.
  std::vector<size_t> order;
  std::vector<size_t> pending;
  const auto add_children = [&](uint32_t id, size_t longest) {
    const auto first = by_parent_and_length.lower_bound({id, 0});
    const auto end = by_parent_and_length.upper_bound({id, longest});
    for (auto child = first; child != end; ++child) pending.push_back(child->second);
    by_parent_and_length.erase(first, end);
  };
  add_children(below.top_id, SIZE_MAX);
  while (!pending.empty()) {
    order.push_back(pending.back());
    pending.pop_back();
    add_children(mounts[order.back()].id, lazy ? below.PathOf(order.back()).size() : SIZE_MAX);
  }
  std::ranges::reverse(order);
  return order;
}

// False if its name has gone.
bool Refresh(DirectoryEntry& entry) {
  entry.file = entry.Reopen();
  return entry.file || errno != ENOENT;
}

// Where there is no telling, umount2 will.
bool HasMount(const DirectoryEntry& entry) {
  if (!entry.file || !entry.is_ordinary()) return true;
  return MountIdOf(entry.file.get()) != MountIdOf(entry.directory.get());
}

// True for a file too. False if there is no telling.
bool HasNoEntries(const Fd& file) {
  Fd opened = OpenAt(file.get(), ".", O_RDONLY | O_DIRECTORY);
  if (!opened) return errno == ENOTDIR;
  const std::unique_ptr<DIR, int (*)(DIR*)> directory(fdopendir(opened.get()), closedir);
  if (!directory) return false;
  opened.release();
  errno = 0;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream
  while (const dirent* entry = readdir(directory.get())) {
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") return false;
  }
  return errno == 0;
}

class Unmounter {
 public:
  Unmounter(const Attempt& attempt, const Scope& scope, int flags)
      : attempt_(attempt), space_(scope), flags_(flags) {}

  // Removes one mount of the stack at a time, and then what the lowest has hidden.
  void ClearEntry(DirectoryEntry entry, const std::vector<std::string>& local_types) const {
    if (!HasMount(entry)) throw SystemError{EINVAL, "umount"};
    for (int layer = 0; layer < kMaxStackedMounts; layer++) {
      if (HasMount(entry)) {
        RemoveTop(entry);
        if (!entry.is_ordinary()) return;
      } else if (ClearHidden(entry.file, local_types)) {
        return;
      }
      if (!Refresh(entry)) return;
    }
    throw SystemError{EBUSY, "umount", "mounts keep coming as fast as they are removed"};
  }

  void ClearMount(const Fd& root) const {
    ClearBelow(root, [&] {
      Below below{.top = {}, .mounts = ReadSubtree(space_.scope(), root)};
      if (below.mounts.empty()) return below;
      below.top = below.PathOf(0);
      below.top_id = below.mounts[0].id;
      return below;
    });
  }

 private:
  bool is_lazy() const { return (flags_ & MNT_DETACH) != 0; }

  // Returns once the topmost mount has gone, by whatever hand.
  void RemoveTop(DirectoryEntry& entry) const {
    const uint32_t id = entry.file ? MountIdOf(entry.file.get()) : 0;
    int code = 0;
    for (int busy = 0, tries = 0; busy < kTriesWhileBusy && tries < kTriesAmidRenames; tries++) {
      if (tries > 0 && !(Refresh(entry) && HasMount(entry))) {
        if (!IsMounted(id)) return;
        code = ENOENT;
        continue;
      }
      // Most mounts have no children. But `force` would cut the way to those that it has.
      if (!is_lazy() && entry.file && (busy > 0 || (flags_ & MNT_FORCE))) {
        CheckIsNotOwnRoot(entry);
        ClearMount(entry.file);
      }
      attempt_.CheckWanted("umount");
      code = TryUnmount(space_, entry, flags_);
      if (code == 0) return;
      if (code == EBUSY) busy++;
      if (code != EBUSY && !IsMiss(code)) break;
    }
    if (code == ENOENT) throw SystemError{EBUSY, "umount", "its mount point has been renamed"};
    throw SystemError{code, "umount"};
  }

  bool IsMounted(uint32_t id) const {
    return WithView(space_.scope(), [&](const View& view) {
      MountList mount;
      return FindMount(view, {.id = id}, 0, mount) == Search::kFound;
    });
  }

  // Only the whole table has the mounts below a plain directory. But there can be none in one that
  // is empty, as most mount points are, and a local filesystem can be asked without a risk.
  bool ClearHidden(const Fd& directory, const std::vector<std::string>& local_types) const {
    const Scope& scope = space_.scope();
    const MountList ground = FindMountOf(scope, directory, kPartType);
    if (ground.empty() || std::ranges::count(local_types, ground.TextOf(0, MountRecord::kFsType))) {
      if (HasNoEntries(directory)) return true;
    }
    return ClearBelow(directory, [&] {
      Below below{NameOf(scope.process.get(), directory), MountIdOf(directory.get()), {}};
      below.mounts = WithView(
          scope, [&](const View& view) { return ReadSelected(view, {.under = below.top}); });
      return below;
    });
  }

  // False if a mount turns out to be stacked on `top` itself. Any other may go meanwhile, by
  // propagation or by another's hand, so only the next reading tells whether a failure matters.
  bool ClearBelow(const Fd& top, const std::function<Below()>& read) const {
    for (int busy = 0, misses = 0;;) {
      const Below below = read();
      const std::vector<size_t> order = OrderOf(below, is_lazy());
      const auto is_on_top = [&](size_t index) { return below.PathOf(index) == below.top; };
      if (std::ranges::any_of(order, is_on_top)) return false;

      std::optional<SystemError> first;
      size_t failed = 0;
      for (const size_t index : order) {
        const int code = TryUnmountBelow(top, PathBelow(below.top, below.PathOf(index)));
        if (code == 0 || failed++ > 0) continue;
        first = {.code = code, .syscall = "umount", .path = below.PathOf(index)};
      }
      if (!first) return true;
      // The count of mounts bounds the rounds that remove some, unless more keep coming.
      const bool is_stuck = failed == order.size() && !IsMiss(first->code);
      if (is_stuck ? ++busy == kTriesWhileBusy
                   : ++misses >= kTriesAmidRenames + std::ssize(order)) {
        throw std::move(*first);
      }
    }
  }

  int TryUnmountBelow(const Fd& top, const std::optional<std::string>& path) const {
    attempt_.CheckWanted("umount");
    if (!path) return ENOENT;  // The top was renamed during the reading.
    try {
      DirectoryEntry entry = OpenEntryBelow(top, *path);
      return TryUnmount(space_, entry, flags_);
    } catch (const SystemError& error) {
      if (IsShortage(error.code) || !error.reason.empty()) throw;
      return error.code;
    }
  }

  const Attempt& attempt_;
  const MountNamespace space_;
  const int flags_;
};

}  // namespace

void UnmountTree(const Attempt& attempt, const Place& place, const TreeUnmount& request) {
  if (place.file.fd) {
    if (!(request.flags & MNT_DETACH))
      Unmounter(attempt, place.scope, request.flags).ClearMount(place.file.fd);
    return Unmount(place, request.flags);
  }
  DirectoryEntry entry = OpenEntry(place, !(request.flags & UMOUNT_NOFOLLOW));
  Unmounter(attempt, place.scope, request.flags).ClearEntry(std::move(entry), request.local_types);
}

}  // namespace fsinfo
