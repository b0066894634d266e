#pragma once

#include <cstdint>

#include "mounts/filter.h"
#include "mounts/view.h"
#include "statmount/client.h"

namespace fsinfo {

// Asks statmount only for what a filter looks at, and for all of a mount only once it is wanted.
// A mount's numbers cost under half of the whole, and one string far less than an overlay's
// options.
class FilteredStatmount {
 public:
  FilteredStatmount(const View& view, const MountFilter& filter);

  bool asks_for_all() const { return !filter_.has_tests(); }
  bool asks_only_device() const { return fields_ == abi::kSbBasic; }

  // Appends the mount if it matches. If it could be context, appends it marked kPartial.
  void Add(uint64_t id, MountList& out);

  // Asks for the rest of each mount that is marked kPartial, and drops those that have gone.
  MountList Complete(const MountList& mounts);

 private:
  const MountFilter& filter_;
  const uint64_t fields_;
  StatmountClient client_;
  MountList partial_;
};

}  // namespace fsinfo
