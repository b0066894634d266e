#include "mounts/filter.h"

#include <algorithm>
#include <deque>
#include <unordered_set>

namespace fsinfo {
namespace {

bool MatchesType(const MountFilter::Types& types, std::string_view type) {
  const auto lower = [](char byte) { return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte; };
  const auto is_it = [&](const std::string& name) {
    return std::ranges::equal(type, name, {}, lower);
  };
  return std::ranges::any_of(types.names, is_it) != types.inverted;
}

// Whether `test` holds for `path` or a directory above it. It is tried from the bottom up.
template <typename Test>
bool AnyUpFrom(std::string_view path, Test test) {
  while (!test(path)) {
    const size_t slash = path.rfind('/');
    if (slash == std::string_view::npos || path == "/") return false;
    path = path.substr(0, std::max<size_t>(slash, 1));
  }
  return true;
}

// Where there is no other mount with its parent, mountTree() takes a mount on `/` for the root
// directory's own. In a chroot it may be on top of that directory, so one sibling has to stay.
void KeepSibling(const MountList& table, size_t index, std::vector<bool>& kept) {
  for (size_t i = 0; i < table.size(); i++) {
    if (i == index || table[i].parent_id != table[index].parent_id) continue;
    kept[i] = true;
    return;
  }
}

void KeepContext(const MountList& table, const MountFilter& filter, std::vector<bool>& kept) {
  const bool with_below = filter.context == MountFilter::Context::kAboveAndBelow;
  std::deque<std::string> rebased;  // What the sets point into, beside the table.
  std::unordered_set<std::string_view> shown;
  std::unordered_set<std::string_view> above;
  for (size_t i = 0; i < table.size(); i++) {
    if (!kept[i]) continue;
    const std::string_view root = table.TextOf(i, MountRecord::kRoot);
    std::string_view path = table.TextOf(i, MountRecord::kMountPoint);
    if (root != filter.directory && IsWithin(root, filter.directory)) {
      path = rebased.emplace_back(Rebase(filter.directory, root, path));
    }
    if (with_below) shown.insert(path);
    AnyUpFrom(path, [&](std::string_view each) { return !above.insert(each).second; });
  }

  const auto is_shown = [&](std::string_view each) { return shown.contains(each); };
  for (size_t i = 0; i < table.size() && !above.empty(); i++) {
    const std::string_view path = table.TextOf(i, MountRecord::kMountPoint);
    if (path == "/") KeepSibling(table, i, kept);
    kept[i] = kept[i] || above.contains(path) || (with_below && AnyUpFrom(path, is_shown));
  }
}

}  // namespace

bool MountFilter::MatchesDevice(Device device) const {
  return !devices || std::ranges::find(*devices, device) != devices->end();
}

bool MountFilter::Matches(const MountList& mounts, size_t index) const {
  const auto text = [&](MountRecord::Text field) { return mounts.TextOf(index, field); };
  const std::string_view root = text(MountRecord::kRoot);
  return MatchesDevice({mounts[index].major, mounts[index].minor}) &&
         (!types || MatchesType(*types, text(MountRecord::kFsType))) &&
         (!source || *source == text(MountRecord::kSource)) &&
         (!under || IsWithin(*under, text(MountRecord::kMountPoint))) &&
         (!overlaps || IsWithin(*overlaps, root) || IsWithin(root, *overlaps));
}

MountList Select(const MountList& table, const MountFilter& filter) {
  std::vector<bool> kept(table.size());
  for (size_t i = 0; i < table.size(); i++) kept[i] = filter.Matches(table, i);
  if (filter.context != MountFilter::Context::kNone) KeepContext(table, filter, kept);
  MountList selected;
  for (size_t i = 0; i < table.size(); i++) {
    if (kept[i]) selected.AddFrom(table, i);
  }
  return selected;
}

bool IsWithin(std::string_view directory, std::string_view path) {
  return path.starts_with(directory) &&
         (directory == "/" || path.size() == directory.size() || path[directory.size()] == '/');
}

std::string Rebase(std::string_view path, std::string_view from, std::string_view to) {
  if (path == from) return std::string(to);
  return std::string(to == "/" ? "" : to).append(from == "/" ? path : path.substr(from.size()));
}

}  // namespace fsinfo
