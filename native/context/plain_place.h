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

  const Fd& file() const { return file_; }
  // False if it was reached through /proc, and no name leads there.
  bool has_name() const { return !entry_.name.empty(); }

  // Mounts by mount(2). The `root` of `mount` is yet to be opened.
  MountList Mount(Attempt& attempt, const ClassicMount& request, NewMount mount);

  // The mount that has come, or nothing if none has. Throws MountStays if there are several, of
  // which any could be ours, or if there is no telling.
  Fd OpenNewMount() const;

 private:
  uint32_t TopmostId() const;
  Fd OpenTopmostIfNew() const;

  Scope scope_;
  DirectoryEntry entry_;
  Fd file_;
  uint32_t former_id_ = 0;
};

}  // namespace fsinfo
