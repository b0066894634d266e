#pragma once

#include <string>

#include "context/classic_mount.h"
#include "os/fd.h"

namespace fsinfo {

// A tmpfs of our own, on which mount(2) or a helper makes a mount that is then moved to its place.
// Nobody else can enter it, and nothing propagates from it. So the name of the new mount is safe to
// open, and the mount can get its flags unseen: at its true place a read-only bind would be
// writable for a moment, and the copies that propagation made in that moment for good.
class Stage {
 public:
  Stage();
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage();

  // Returns the root of the new mount. Once only.
  Fd Mount(const ClassicMount& request) const;

  // Makes a place for another program to mount on. Once only.
  Fd MakePlace(bool is_directory) const;
  // Gives nothing if nothing is mounted there.
  Fd OpenMount(bool is_directory) const;

 private:
  void MakeDirectory();
  std::string PathOf(bool is_directory) const;

  Fd parent_;  // The mount may come to cover its name.
  std::string path_;
};

}  // namespace fsinfo
