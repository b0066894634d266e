#include "mountinfo/reader.h"

#include <poll.h>

#include <algorithm>

#include "os/error.h"
#include "os/support.h"

namespace fsinfo {

// Before Linux 5.8, which also gave statx its mount ID, an unmount makes a reader skip a line. No
// error tells of it, and a busy table may never stand still for a whole read, so there is a limit.
int ReadsToTrustMountinfo() {
  static const int kReads = ProbeStatx().mount_id ? 1 : 5;
  return kReads;
}

bool HasSignalled(const Fd& mountinfo) {
  pollfd request{.fd = mountinfo.get(), .events = POLLPRI, .revents = 0};
  return poll(&request, 1, 0) != 0;
}

void MountinfoReader::AddLine(std::string_view line, MountList& out) {
  if (const char* problem = parser_.Parse(line)) {
    constexpr size_t kExcerpt = 200;
    throw SystemError{EBADMSG, "read",
                      "the kernel's mountinfo has a bad line (" + std::string(problem) +
                          "): " + std::string(line.substr(0, kExcerpt))};
  }
  parser_.DropMandatoryLocking();
  out.Add(parser_.record(), parser_.text());
}

bool MountinfoReader::AddNextLines(MountList& out) {
  std::string_view lines = lines_.NextLines();
  if (lines.empty()) return false;
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, lines.find('\n'));
    AddLine(line, out);
    lines.remove_prefix(std::min(line.size() + 1, lines.size()));
  }
  return true;
}

bool MountinfoReader::TableChanged() {
  changed_ = changed_ || HasSignalled(lines_.file());
  return changed_;
}

}  // namespace fsinfo
