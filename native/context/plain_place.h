#pragma once

#include <cstdint>

#include "context/attach.h"
#include "context/classic_mount.h"
#include "context/entry.h"

namespace fsinfo {

// A plain path on which mount(2) or a helper mounts. Neither gives a descriptor, so the new mount
// has to be opened by its name, and shown to lie right on what was there before.
class PlainPlace {
 public:
  // `source` is as for Place::Open.
  explicit PlainPlace(const Place& place, const Fd& source = Fd());

  const Fd& file() const { return entry_.file; }
  // False if it was reached through /proc, and no name leads there.
  bool has_name() const { return !entry_.name.empty(); }

  // Mounts by mount(2). The `root` of `mount` is yet to be opened.
  MountList Mount(Attempt& attempt, const ClassicMount& request, NewMount mount);

  // The topmost mount, or nothing if it is the same as before.
  Fd OpenNewMount() const;
  // Throws MountStays if several have come, of which any could be ours.
  void CheckIsOnlyOne(const Fd& mount) const;

 private:
  uint32_t TopmostId() const;

  Scope scope_;
  DirectoryEntry entry_;
  uint32_t former_id_ = 0;
};

}  // namespace fsinfo
