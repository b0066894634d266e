#include "query/misses.h"

#include "os/error.h"
#include "path/walker.h"
#include "query/open_file.h"

namespace fsinfo {
namespace {

// A root or working directory holds its mount, whose ID so cannot pass to another.
bool StartsOn(const Process* process, const Path& path, MountKey mount) {
  const auto is_on = [&](const Path& start) {
    return OpenFile(OpenPath(process, start, {}), false, start.name).identity.mount == mount;
  };
  Path root("/");
  root.root = path.root;
  return is_on(root) || (path.is_relative() && is_on(Path(".", path.base)));
}

bool FollowsLinkInProc(const Process* process, const Path& path, PathRules rules) {
  PathWalker walker(process);
  try {
    walker.Walk(path, {.follow_symlinks = rules.follow_symlinks});
  } catch (const SystemError& error) {
    // Any other is for the next look to report.
    if (IsShortage(error.code)) throw;
  }
  return walker.followed_link_in_proc();
}

}  // namespace

int LooksToTrustMiss(const Process* process, const Path& path, PathRules rules, MountKey mount,
                     Search search) {
  // The ID cannot have changed hands, so the second look only shows that the mount has not just
  // gone.
  if (mount.unique_id != 0 || StartsOn(process, path, mount)) return 2;
  // From here on nothing proves a miss, and no call fails. Each look costs a read of the table, so
  // the count is higher the likelier a race is. A link in /proc often leads out of sight, and a
  // race needs the table to have changed during the read.
  if (FollowsLinkInProc(process, path, rules)) return search == Search::kMissed ? 3 : 16;
  // Any other path is in sight, unless it starts in a tree that is not. A process that mounts in a
  // loop waits for the same lock as each read, and can keep step with many.
  return 64;
}

}  // namespace fsinfo
