// A place is resolved once, to a descriptor, and every later step acts on that. A name that is read
// back from a descriptor or from the mount table is only a hint, since a container can rename any
// directory on the way: what it leads to is checked before it is used.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "mounts/view.h"
#include "os/fd.h"
#include "path/path.h"

namespace fsinfo {

// How often to follow such a hint. A loop of renames spoils about every second try, and no errno
// tells that from a name that will never do.
constexpr int kTriesAmidRenames = 32;

// Where a call mounts, changes or unmounts.
struct Place {
  Scope scope;  // Whose place it is.
  PathOrFd file;
  std::optional<Creation> creation = {};

  // Whether it is a path that the caller trusts.
  bool is_plain() const { return !scope.process && !file.fd && !file.path.root; }

  // Opens it with O_PATH. If it is missing and there is a `creation`, it is made first: as an empty
  // file if it is for a `source` that is no directory.
  Fd Open(const Fd& source = Fd()) const;

  // Fails as Open would, but makes and holds nothing. A call begins with this, so that a look-up
  // that hangs does so before the call keeps any other mount busy.
  void Probe() const;
};

// Opens a path with O_PATH as `process` or else the caller would, or copies a descriptor.
Fd Open(const Process* process, const PathOrFd& file, PathRules rules = {});

// The same, but a failure blames the source, so that its error gets the right path.
Fd OpenSource(const Process* process, const PathOrFd& source, PathRules rules = {});

// Opens a directory below `top` by a path from the mount table, without following any link.
Fd OpenDirectoryBelow(const Fd& top, const std::string& path);

// Runs `work` as if there had been no chdir since the working directory had this name. That is for
// the paths that only the kernel knows to be paths: a filesystem's source and options.
void InDirectory(const std::string& directory, const std::function<void()>& work);

// A path for calls that take no descriptor. It leads to this very file, whatever is renamed.
std::string LinkTo(const Fd& file);

// The absolute path that a file has just now, as `process` or else the caller sees it.
std::string NameOf(const Process* process, const Fd& file);

}  // namespace fsinfo
