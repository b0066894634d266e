#include "mountinfo/reader.h"

#include <poll.h>

#include <cstring>

#include "os/error.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

constexpr size_t kFirstBufferSize = 8192;  // The kernel gives about a page at a time.

}  // namespace

MountinfoReader::MountinfoReader(Fd file) : file_(std::move(file)), buffer_(kFirstBufferSize) {}

std::optional<std::string_view> MountinfoReader::NextLine() {
  for (;;) {
    if (const size_t end = unread_.find('\n'); end != std::string_view::npos) {
      const std::string_view line = unread_.substr(0, end);
      unread_.remove_prefix(end + 1);
      return line;
    }
    const size_t kept = unread_.size();
    if (kept > 0) std::memmove(buffer_.data(), unread_.data(), kept);
    if (kept > buffer_.size() / 2) buffer_.resize(buffer_.size() * 2);
    const auto fill = [&] { return read(file_.get(), &buffer_[kept], buffer_.size() - kept); };
    const size_t added = Check(sys::Restarting(fill), "read");
    unread_ = {buffer_.data(), kept + added};
    if (added > 0) continue;
    if (kept == 0) return std::nullopt;
    return std::exchange(unread_, {});
  }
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

bool MountinfoReader::TableChanged() const {
  pollfd request{.fd = file_.get(), .events = POLLPRI, .revents = 0};
  return poll(&request, 1, 0) != 0;
}

}  // namespace fsinfo
