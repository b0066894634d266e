#pragma once

#include <fcntl.h>

#include <memory>
#include <string>
#include <utility>

#include "os/fd.h"
#include "os/process.h"

namespace fsinfo {

struct PathOrFd;

// A caller's path. A relative one that is resolved later remembers the working directory of its
// call. It does so by name, since a descriptor would keep that directory's mount busy.
struct Path {
  Path() = default;
  Path(std::string path, std::string directory = {})
      : name(std::move(path)), base(std::move(directory)) {}

  bool is_relative() const { return !root && !name.starts_with('/'); }

  std::string name;
  std::string base;  // From WorkingDirectory(). Empty if whichever is current will do.
  std::shared_ptr<const PathOrFd>
      root;  // If there is one, it stands for "/", and no walk leaves it.
};

// A path, or else a descriptor of our own.
struct PathOrFd {
  Path path;
  Fd fd;
};

struct PathRules {
  bool follow_symlinks = true;   // At the end of the path.
  bool automount = false;        // Likewise.
  bool refuse_symlinks = false;  // A link that would be followed, anywhere, is ELOOP.
};

// What to make of the names that a path lacks.
struct Creation {
  mode_t directory_mode = 0;
  bool obeys_umask = true;
  bool follows_dangling_links = false;  // Whether what a link names may be made too.
  bool ends_in_file = false;            // An empty one, with that mode less the right to execute.
};

// The name of the working directory of `process` or, if that is null, of the caller. It asks no
// filesystem. One that no path leads to has a name that does not start with a slash.
std::string WorkingDirectory(const Process* process);

// An absolute path of ours as `process` sees it, by spelling alone. Likewise, if no path leads
// there.
std::string InsideRoot(const Process& process, const std::string& path);

// A path as the system calls take it, which no chdir can change any more.
class FixedPath {
 public:
  FixedPath(const Process* process, const Path& path);

  // Where a relative name starts. For another process only `start` will do.
  int directory() const { return start_ ? start_.get() : AT_FDCWD; }
  Fd TakeStart() { return std::move(start_); }
  const std::string& name() const { return name_; }

  // For a call of our own that takes no directory. It lasts as long as this does.
  std::string Whole() const;

 private:
  Fd start_;
  std::string name_;
};

}  // namespace fsinfo
