#pragma once

#include <optional>
#include <string>

#include "os/fd.h"

namespace fsinfo {

// A small file that is replaced by rename, in a directory that need not exist yet. Watching the
// directory suits every libmount, whereas the file that it signals through changed in 2.40.
class FollowedFile {
 public:
  // `path` is absolute.
  explicit FollowedFile(std::string path);

  // Readable when the file may have changed.
  int descriptor() const { return inotify_.get(); }

  // The contents, if they differ from those last read. A missing file is an empty one.
  std::optional<std::string> ReadIfChanged();

 private:
  int WatchNearestDirectory() const;
  std::string Read() const;

  std::string path_;
  Fd inotify_;
  int watch_ = -1;
  std::string contents_;
};

}  // namespace fsinfo
