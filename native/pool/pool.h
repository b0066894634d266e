#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <ctime>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <thread>
#include <unordered_map>

#include "pool/gate.h"

namespace fsinfo {

// The threads behind the promise forms. A call on a hung mount cannot be interrupted, so unlike
// libuv's this pool replaces a thread that is stuck, and never waits for one at exit. Gates bound
// how many can get stuck. There is one pool for the process, or every new worker would add more.
// All methods may be called from any thread.
class Pool {
 public:
  using JobId = uint64_t;

  static Pool& Get();

  // `work` may throw only GateFull. It is then run again, from its start, once the gate has room.
  JobId Submit(std::function<void()> work);

  // Drops a job that is waiting. One that is running goes on, but is not run again.
  void Cancel(JobId id);

  static bool OnPoolThread();

 private:
  friend class GatePass;
  using Clock = std::chrono::steady_clock;
  using Lock = std::unique_lock<std::mutex>;

  struct Job {
    enum class State { kReady, kRunning, kParked, kCancelled };
    std::function<void()> work;
    State state = State::kReady;
    std::optional<Gate> gate = {};  // Where it is parked, or was last.
  };
  struct GateState {
    int inside = 0;
    std::set<JobId> parked;
  };
  struct Worker {
    bool IsResponsive(Clock::time_point now);

    std::optional<Clock::time_point> busy_since;
    std::atomic<int> gates_held = 0;
    clockid_t cpu_clock = 0;
    std::chrono::nanoseconds cpu_time{};  // As the watchdog last read it,
    Clock::time_point last_ran;           // and when it last saw it grow.
  };

  bool TryEnter(const Gate& gate);
  void Leave(const Gate& gate);

  // These need the lock.
  void Enqueue(JobId id);
  void Unpark(const Gate& gate);
  bool StartWorker();
  void RunJob(JobId id, Lock& lock);
  size_t CountResponsiveWorkers();

  void WorkerMain(std::list<Worker>::iterator self);
  void WatchdogMain();

  static thread_local Worker* current_worker_;

  // How many threads that are not stuck it keeps. More than CPUs would fight over the lock.
  const size_t responsive_workers_ = std::clamp(std::thread::hardware_concurrency(), 2U, 4U);

  std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::unordered_map<JobId, Job> jobs_;
  std::deque<JobId> ready_;  // May name jobs that were cancelled since.
  std::map<Gate, GateState> gates_;
  // Nearly every job passes this gate and none is parked there, so it does without the lock.
  std::atomic<int> inside_any_path_ = 0;
  std::list<Worker> workers_;
  size_t idle_workers_ = 0;
  bool watchdog_running_ = false;
  JobId last_id_ = 0;
};

}  // namespace fsinfo
