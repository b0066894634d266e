#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "mounts/view.h"
#include "record/mount_list.h"
#include "watch/pacer.h"

namespace fsinfo {

// A way to learn which mounts have changed, without reading them all. It may miss some: a rescan
// follows every change that mountinfo signals.
class Mechanism {
 public:
  // The best that the view allows, already armed.
  static std::unique_ptr<Mechanism> For(const View& view);

  virtual ~Mechanism() = default;

  virtual const char* name() const = 0;
  // Readable when there are suspects; or -1, if the signal of mountinfo has to do.
  virtual int descriptor() const { return -1; }
  // When to ask again though nothing signals, if it has put some of its work off.
  virtual Pacer::Clock::time_point due() const { return Pacer::Clock::time_point::max(); }
  // Tells it the result of a rescan.
  virtual void Rebase(const MountList& /*table*/) {}
  // The unique IDs of mounts that may have come, gone or moved since it was last asked.
  virtual std::vector<uint64_t> TakeSuspects(const View& view) = 0;
};

}  // namespace fsinfo
