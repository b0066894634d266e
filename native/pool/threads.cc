// The lives of the pool's threads: the workers, and the watchdog that replaces those that are
// stuck.
#include <pthread.h>

#include "os/thread.h"
#include "pool/pool.h"

namespace fsinfo {
namespace {

using namespace std::chrono_literals;

constexpr size_t kMaxWorkers = 16'384;  // Beyond them it is as if the system had no more.
constexpr auto kIdleLifetime = 1s;
constexpr auto kWatchdogPeriod = 2ms;
constexpr auto kSurplusLifetime = 20ms;
constexpr auto kLongestShortage = 250ms;

}  // namespace

bool Pool::StartWorker() {
  if (workers_.size() == kMaxWorkers) return false;
  const WorkerList::Iterator worker = workers_.Add();
  if (TryStartDetached("fsinfo-pool", [this, worker] { WorkerMain(worker); })) return true;
  workers_.Remove(worker);
  return false;
}

bool Pool::StartWatchdog() {
  if (watchdog_ != Watchdog::kAbsent) return true;
  if (!TryStartDetached("fsinfo-pool", [this] { WatchdogMain(); })) return false;
  watchdog_ = Watchdog::kAsleep;
  return true;
}

// Extra threads stay while there is a queue, and others are still getting stuck in it.
bool Pool::IsSurplus() const {
  return workers_.active() > responsive_workers_ &&
         (ready_.empty() || Clock::now() - last_stuck_ > kSurplusLifetime);
}

void Pool::WorkerMain(WorkerList::Iterator self) {
  current_pool_ = this;
  current_worker_ = &*self;
  Lock lock(mutex_);
  pthread_getcpuclockid(pthread_self(), &self->cpu_clock);
  while (!IsSurplus()) {
    idle_workers_++;
    const bool has_work =
        work_arrived_.wait_for(lock, kIdleLifetime, [this] { return !ready_.empty(); });
    idle_workers_--;
    if (!has_work) break;

    const JobId id = ready_.front();
    ready_.pop_front();
    self->busy = true;
    self->NoteProgress();
    RunJob(id, lock);
    self->busy = false;
    workers_.Reinstate(self);
  }
  workers_.Remove(self);
}

// Two take the place of each that has got stuck, so a queue of N hung filesystems is worked off in
// log N periods. False if no thread is left for the queue.
bool Pool::ReplaceStuck(Lock& lock) {
  const size_t newly_stuck = workers_.MarkStuck();
  if (newly_stuck > 0) last_stuck_ = Clock::now();
  if (workers_.active() >= responsive_workers_) return true;
  const size_t wanted = std::max(responsive_workers_ - workers_.active(), 2 * newly_stuck);
  for (size_t count = std::min(wanted, ready_.size()); count > 0 && StartWorker(); count--) {
    lock.unlock();
    lock.lock();
  }
  return workers_.active() > 0 || ready_.empty();
}

// It stays for as long as there are jobs: by the time that it is needed, there may be no starting
// it.
void Pool::WatchdogMain() {
  Lock lock(mutex_);
  auto last_served = Clock::now();
  while (!jobs_.empty() || watchdog_ == Watchdog::kWatching) {
    if (ready_.empty()) {
      watchdog_ = Watchdog::kAsleep;
      queue_formed_.wait_for(lock, kIdleLifetime,
                             [this] { return watchdog_ != Watchdog::kAsleep; });
      last_served = Clock::now();
      if (watchdog_ == Watchdog::kAsleep) continue;
    }
    watchdog_ = Watchdog::kWatching;
    lock.unlock();
    std::this_thread::sleep_for(kWatchdogPeriod);
    lock.lock();
    if (ready_.empty() || ReplaceStuck(lock)) last_served = Clock::now();
    while (!ready_.empty() && workers_.active() == 0 &&
           Clock::now() - last_served > kLongestShortage) {
      RefuseNext(lock);
    }
  }
  watchdog_ = Watchdog::kAbsent;
}

}  // namespace fsinfo
