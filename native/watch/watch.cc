#include "watch/watch.h"

#include <sys/eventfd.h>

#include <condition_variable>
#include <exception>
#include <mutex>

#include "os/thread.h"

namespace fsinfo {
namespace {

// Past this many changes that wait for a busy JavaScript thread, further ones are folded together.
constexpr size_t kMaxBacklog = 4096;

// Letting go of a dead container's namespace unmounts its filesystems, and one of them may hang.
constexpr std::chrono::seconds kLongestJoin{1};

constexpr std::chrono::milliseconds kRestAfterShortage{20};

size_t WeightOf(const Delta& delta) {
  constexpr size_t kBytesPerChange = 256;
  return 1 + delta.size() + (delta.utab ? delta.utab->size() / kBytesPerChange : 0);
}

}  // namespace

struct Watch::Shared {
  // The thread's whole life.
  void Run() {
    std::exception_ptr error;
    try {
      Follow();
    } catch (...) {
      error = std::current_exception();
    }
    follower.reset();
    const std::lock_guard lock(mutex);
    failure = std::move(error);
    finished = true;
    on_finished.notify_one();
    if (notify) notify();
  }

  void Follow() {
    uint32_t unanswered = 0;  // Calls of Refresh.
    // A shortage may have cost a signal, so a rescan follows it, as soon as one succeeds.
    for (bool was_short = false;;) {
      try {
        if (was_short || unanswered > 0) {
          Delta delta = follower->Rescan();
          delta.refreshes = std::exchange(unanswered, 0);
          Post(std::move(delta));
          was_short = false;
        }
        follower->Step(interrupt.get(), [this](Delta delta) { Post(std::move(delta)); });
      } catch (const SystemError& error) {
        if (!IsShortage(error.code)) throw;
        was_short = true;
        std::this_thread::sleep_for(kRestAfterShortage);
      }
      const std::lock_guard lock(mutex);
      if (!notify) return;
      if (refreshes == 0) continue;
      unanswered += std::exchange(refreshes, 0);
      eventfd_t count = 0;
      eventfd_read(interrupt.get(), &count);
    }
  }

  void Post(Delta delta) {
    const std::lock_guard lock(mutex);
    if (backlog.empty() && notify) notify();
    if (weight < kMaxBacklog) {
      weight += WeightOf(delta);
      backlog.push_back(std::move(delta));
    } else {
      backlog.back().Append(std::move(delta));
    }
  }

  const Fd interrupt{Check(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "eventfd")};
  std::unique_ptr<Follower> follower;  // The thread's alone, once it has started.

  std::mutex mutex;              // Guards all that follows.
  std::function<void()> notify;  // Empty once the thread should stop.
  std::vector<Delta> backlog;
  size_t weight = 0;
  uint32_t refreshes = 0;
  std::exception_ptr failure;
  bool finished = false;
  std::condition_variable on_finished;
};

Watch::Watch(std::unique_ptr<Follower> follower, std::function<void()> notify)
    : shared_(std::make_shared<Shared>()) {
  shared_->follower = std::move(follower);
  shared_->notify = std::move(notify);
  thread_ = TryStartThread("fsinfo-watch", [shared = shared_] { shared->Run(); });
  if (!thread_.joinable()) throw SystemError{EAGAIN, "pthread_create"};
}

Watch::~Watch() {
  std::unique_lock lock(shared_->mutex);
  shared_->notify = nullptr;
  eventfd_write(shared_->interrupt.get(), 1);
  if (shared_->on_finished.wait_for(lock, kLongestJoin, [this] { return shared_->finished; })) {
    thread_.join();
  } else {
    thread_.detach();
  }
}

std::vector<Delta> Watch::Take() {
  const std::lock_guard lock(shared_->mutex);
  if (shared_->failure) {
    if (shared_->backlog.empty()) std::rethrow_exception(shared_->failure);
    shared_->notify();
  }
  shared_->weight = 0;
  return std::exchange(shared_->backlog, {});
}

void Watch::Refresh() {
  const std::lock_guard lock(shared_->mutex);
  shared_->refreshes++;
  eventfd_write(shared_->interrupt.get(), 1);
}

}  // namespace fsinfo
