#include "mountinfo/line_reader.h"

#include <cstring>
#include <utility>

#include "os/error.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

constexpr size_t kFirstBufferSize = 8192;  // The kernel gives about a page at a time.

}  // namespace

LineReader::LineReader(Fd file) : file_(std::move(file)), buffer_(kFirstBufferSize) {}

bool LineReader::ReadMore() {
  const size_t kept = unread_.size();
  if (kept > 0) std::memmove(buffer_.data(), unread_.data(), kept);
  if (kept > buffer_.size() / 2) buffer_.resize(buffer_.size() * 2);
  const auto fill = [&] { return read(file_.get(), &buffer_[kept], buffer_.size() - kept); };
  const size_t added = Check(sys::Restarting(fill), "read");
  unread_ = {buffer_.data(), kept + added};
  return added > 0;
}

std::optional<std::string_view> LineReader::NextLine() {
  do {
    if (const size_t end = unread_.find('\n'); end != std::string_view::npos) {
      return std::exchange(unread_, unread_.substr(end + 1)).substr(0, end);
    }
  } while (ReadMore());
  if (unread_.empty()) return std::nullopt;
  return std::exchange(unread_, {});
}

std::string_view LineReader::NextLines() {
  do {
    if (const size_t end = unread_.rfind('\n'); end != std::string_view::npos) {
      return std::exchange(unread_, unread_.substr(end + 1)).substr(0, end + 1);
    }
  } while (ReadMore());
  return std::exchange(unread_, {});
}

}  // namespace fsinfo
