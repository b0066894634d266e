#include "mounts/line_feed.h"

#include "os/thread.h"

namespace fsinfo {
namespace {

size_t CountLines(std::string_view text) {
  size_t count = 0;
  for (size_t end = 0; (end = text.find('\n', end)) != std::string_view::npos; end++) count++;
  return count;
}

}  // namespace

LineFeed::LineFeed(MountinfoReader& reader, const std::atomic<size_t>& wanted)
    : reader_(reader), wanted_(wanted) {
  thread_ = TryStartThread("fsinfo-list", [this] { Main(); });
  started_ = thread_.joinable();
}

LineFeed::~LineFeed() { Join(); }

// On the thread.
void LineFeed::Main() {
  try {
    while (!ended() && lines_read() < wanted_.load(std::memory_order_relaxed)) {
      const std::string_view lines = reader_.NextLines();
      if (lines.empty()) break;
      const size_t count = CountLines(lines);
      const std::lock_guard lock(mutex_);
      gathered_.append(lines);
      lines_read_.fetch_add(count, std::memory_order_relaxed);
    }
  } catch (...) {
    failure_ = std::current_exception();
  }
  ended_.store(true, std::memory_order_relaxed);
}

std::string_view LineFeed::Take(size_t least) {
  if (lines_read() - lines_taken_ < least) return {};
  taken_.clear();
  const std::lock_guard lock(mutex_);
  taken_.swap(gathered_);
  lines_taken_ = lines_read();
  return taken_;
}

void LineFeed::Finish() {
  Join();
  if (failure_) std::rethrow_exception(failure_);
}

void LineFeed::Join() {
  ended_.store(true, std::memory_order_relaxed);
  if (thread_.joinable()) thread_.join();
}

}  // namespace fsinfo
