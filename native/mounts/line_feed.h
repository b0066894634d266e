#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "mountinfo/reader.h"

namespace fsinfo {

// A thread that does nothing but read mountinfo, since the cheaper source should never wait. It is
// started for one listing, and so has its caller's namespace and root.
class LineFeed {
 public:
  // It stops by itself at the end of the file, or once it has `wanted` lines, which may shrink.
  LineFeed(MountinfoReader& reader, const std::atomic<size_t>& wanted);
  LineFeed(const LineFeed&) = delete;
  LineFeed& operator=(const LineFeed&) = delete;
  ~LineFeed();

  // False if the process is at its limit of threads.
  bool started() const { return started_; }
  bool ended() const { return ended_.load(std::memory_order_relaxed); }
  size_t lines_read() const { return lines_read_.load(std::memory_order_relaxed); }

  // The lines that have gathered, or none if they are fewer than `least`. They last until the next
  // call.
  std::string_view Take(size_t least);

  // Waits for the thread, and throws what it threw.
  void Finish();

 private:
  void Main();
  void Join();

  MountinfoReader& reader_;
  const std::atomic<size_t>& wanted_;
  std::string taken_;
  size_t lines_taken_ = 0;
  bool started_ = false;

  std::mutex mutex_;
  std::string gathered_;
  std::atomic<size_t> lines_read_ = 0;
  std::atomic<bool> ended_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace fsinfo
