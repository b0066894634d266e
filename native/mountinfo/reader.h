#pragma once

#include <string_view>
#include <utility>

#include "mountinfo/line_reader.h"
#include "mountinfo/parser.h"
#include "os/fd.h"

namespace fsinfo {

// How often to read a table that keeps changing, before a line that is missing counts as gone.
int ReadsToTrustMountinfo();

// Whether the kernel has signalled a change since `mountinfo` was opened or last asked.
bool HasSignalled(const Fd& mountinfo);

// The kernel's mountinfo, as mounts.
class MountinfoReader {
 public:
  explicit MountinfoReader(Fd file) : lines_(std::move(file)) {}

  LineReader& lines() { return lines_; }

  // Appends the mount on a line. Throws if the line cannot be read.
  void AddLine(std::string_view line, MountList& out);
  // The same for all the lines of one read. False at the end of the file.
  bool AddNextLines(MountList& out);

  // Whether anything was mounted, unmounted or moved since the file was opened.
  bool TableChanged();

 private:
  LineReader lines_;
  MountinfoParser parser_;
  bool changed_ = false;
};

}  // namespace fsinfo
