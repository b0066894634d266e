#pragma once

#include <cstdint>
#include <vector>

#include "mountinfo/reader.h"
#include "mounts/filtered_statmount.h"
#include "mounts/view.h"
#include "record/mount_list.h"

namespace fsinfo {

// A table read in two parts, which meet at `ids[meeting]`.
struct TableParts {
  std::vector<uint64_t> ids;
  // At least `meeting` lines of mountinfo, unless the table shrank. They were read after the IDs,
  // or from the same table.
  MountList front;
  MountList back;  // What FilteredStatmount kept of the others, last first.
  size_t meeting = 0;
};

// Neither source is always the cheaper. mountinfo is as a rule, but it turns quadratic in a slave
// of a large peer group, and statmount can leave out what a filter has no use for. Both list in
// order of creation, so one is read from the front and the other from the back, and each turn goes
// to the end that has cost less for a mount.
TableParts ReadFromBothEnds(const View& view, MountinfoReader& reader, FilteredStatmount& back);

}  // namespace fsinfo
