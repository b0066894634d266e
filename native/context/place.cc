#include "context/place.h"

#include <sys/stat.h>

#include "context/own_thread.h"
#include "os/error.h"
#include "os/files.h"
#include "path/resolve.h"
#include "path/walker.h"
#include "pool/pool.h"

namespace fsinfo {
namespace {

// Gives nothing if the place is missing, and is to be made.
Fd OpenUnlessToBeMade(const Place& place) {
  try {
    return Open(place.scope.process.get(), place.file);
  } catch (const SystemError& error) {
    // With a reason, it is the root that is missing.
    if (error.code != ENOENT || !error.reason.empty() || !place.creation) throw;
    return {};
  }
}

Fd Make(const Process* process, const Path& path, const Creation& creation) {
  const auto walk = [&] { return PathWalker(process).Walk(path, {}, creation); };
  if (creation.obeys_umask) return walk();
  // A chmod afterwards might meet another file under the name.
  Fd made;
  RunOnOwnThread([&] {
    umask(0);
    made = walk();
  });
  return made;
}

}  // namespace

Fd Place::Open(const Fd& source) const {
  if (Fd existing = OpenUnlessToBeMade(*this)) return existing;
  Creation how = creation.value_or(Creation{});
  how.ends_in_file = source && !IsDirectory(source.get());
  return Make(scope.process.get(), file.path, how);
}

void Place::Probe() const { OpenUnlessToBeMade(*this); }

Fd Open(const Process* process, const PathOrFd& file, PathRules rules) {
  return file.fd ? Duplicate(file.fd.get()) : OpenPath(process, file.path, rules);
}

Fd OpenSource(const Process* process, const PathOrFd& source, PathRules rules) {
  try {
    return Open(process, source, rules);
  } catch (SystemError& error) {
    error.argument = "source";
    throw;
  }
}

Fd OpenDirectoryBelow(const Fd& top, const std::string& path) {
  Path below(path);
  below.root = std::make_shared<PathOrFd>(PathOrFd{{}, Duplicate(top.get())});
  const PathRules rules{.automount = true, .refuse_symlinks = true};
  if (Fd cached = OpenPathIfCached(nullptr, below, rules)) return cached;
  // Not OpenPath, since a path from the table can be longer than PATH_MAX.
  return PathWalker(nullptr).Walk(below, rules);
}

void InDirectory(const std::string& directory, const std::function<void()>& work) {
  const auto is_current = [&] { return WorkingDirectory(nullptr) == directory; };
  if (!Pool::OnPoolThread() && is_current()) return work();
  bool started = false;
  try {
    RunOnOwnThread([&] {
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

std::string NameOf(const Process* process, const Fd& file) {
  std::optional<std::string> name = PathOfDescriptor(file.get());
  if (!name) throw SystemError{errno, "readlink", errno == ENOENT ? "this needs /proc" : ""};
  return process != nullptr ? InsideRoot(*process, *name) : *name;
}

}  // namespace fsinfo
