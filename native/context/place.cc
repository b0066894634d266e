#include "context/place.h"

#include <fcntl.h>

#include "context/aside.h"
#include "mounts/lookup.h"
#include "os/error.h"
#include "os/files.h"
#include "path/identity.h"
#include "pool/pool.h"

namespace fsinfo {

Fd OpenPlace(const Place& place, PathRules rules) {
  if (place.fd) return Fd(Check(fcntl(place.fd.get(), F_DUPFD_CLOEXEC, 3), "fcntl"));
  const int flags = O_PATH | (rules.follow_symlinks ? 0 : O_NOFOLLOW);
  const FixedPath path(nullptr, place.path);
  const auto open = [&](int more) {
    return OpenAt(path.directory(), path.name().c_str(), flags | more);
  };
  // O_DIRECTORY is what triggers an automount.
  Fd file = open(rules.automount ? O_DIRECTORY : 0);
  if (!file && errno == ENOTDIR && rules.automount) file = open(0);
  Check(file.get(), "open");
  return file;
}

Fd OpenSource(const Place& source, PathRules rules) {
  try {
    return OpenPlace(source, rules);
  } catch (SystemError& error) {
    error.argument = "source";
    throw;
  }
}

bool LeadsTo(const Path& path, uint32_t mount_id) {
  const Fd file = OpenPlace({path, Fd()}, {.follow_symlinks = false});
  return Identify(file.get(), false).mount.id == mount_id;
}

void InDirectory(const std::string& directory, const std::function<void()>& work) {
  const auto is_current = [&] { return WorkingDirectory(nullptr) == directory; };
  if (!Pool::OnPoolThread() && is_current()) return work();
  bool started = false;
  try {
    RunAside([&] {
      started = true;
      // If it has gone, relative paths must lead nowhere, and the others still work.
      if (!is_current() && (!directory.starts_with('/') || chdir(directory.c_str()) < 0)) {
        Check(chdir("/proc/thread-self/fdinfo"), "chdir");
      }
      work();
    });
  } catch (const SystemError&) {
    if (started || !is_current()) throw;
    work();  // There is no thread to be had, or a filter refuses unshare.
  }
}

std::string LinkTo(const Fd& file) { return NameInProc(file.get()); }

std::string NameOf(const Fd& file) {
  std::optional<std::string> name = PathOfDescriptor(file.get());
  if (!name) throw SystemError{errno, "readlink", errno == ENOENT ? "this needs /proc" : ""};
  return *name;
}

MountList DescribeMount(const Scope& scope, const Fd& file) {
  return WithView(scope, [&](const View& view) {
    const bool want_unique_id = view.source() != View::Source::kMountinfo;
    const MountKey key = Identify(file.get(), want_unique_id).mount;
    constexpr int kAttempts = 16;
    for (int attempt = 0; attempt < kAttempts; attempt++) {
      MountList mount;
      const Search search = FindMount(view, key, kWholeMount, mount);
      if (search == Search::kFound) return mount;
      if (search == Search::kMissed) break;
    }
    throw SystemError{ENOENT, "mount", "the mount has been unmounted, or lies outside the root"};
  });
}

}  // namespace fsinfo
