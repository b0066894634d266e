#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <thread>
#include <unordered_map>

#include "pool/gate.h"
#include "pool/workers.h"

namespace fsinfo {

class Task {
 public:
  virtual ~Task() = default;
  // May throw only GateFull. It is then run again, from its start, once the gate has room.
  virtual void Run() = 0;
  // In place of Run, when every thread is stuck and no other is to be had. Must not block.
  virtual void Refuse() {}
};

// The threads behind the promise forms. A call on a hung mount cannot be interrupted, so unlike
// libuv's this pool replaces a thread that is stuck, and never waits for one at exit. Gates bound
// how many can get stuck. All methods may be called from any thread.
class Pool {
 public:
  using JobId = uint64_t;
  using Clock = std::chrono::steady_clock;

  // A thread has the mount namespace of the one that started it, so each namespace has a pool.
  // Workers share it, or every new one would add more stuck threads.
  static Pool& Get();

  // Throws EAGAIN if there is no thread to do the job, or to see that it is done.
  JobId Submit(std::unique_ptr<Task> task);
  JobId Submit(std::function<void()> work);

  // Drops a job that is waiting. One that is running goes on, but is not run again.
  void Cancel(JobId id);

  // If a job has had to queue while threads were stuck, how long ago its turn came: zero if it is
  // still to come.
  std::optional<Clock::duration> SinceLateTurn(JobId id);

  static bool OnPoolThread();

  // Whether many threads are inside this gate, or stuck anywhere. False off the pool.
  static bool IsContested(const Gate& gate);

 private:
  friend class GatePass;
  using Lock = std::unique_lock<std::mutex>;

  struct Job {
    enum class State { kReady, kRunning, kParked, kCancelled };
    std::unique_ptr<Task> task;
    State state = State::kReady;
    std::optional<Gate> gate = {};  // Where it is parked, or was last.
    Clock::time_point ready_since = {};
    std::optional<Clock::time_point> late_turn = {};
  };
  struct GateState {
    int inside = 0;
    bool answers = false;  // Whether a thread has come out of it.
    std::set<JobId> parked;
  };

  static Pool& OfOwnNamespace();
  static bool TryEnter(const Gate& gate);
  static void Leave(const Gate& gate);

  // These need the lock.
  bool IsCrowded() const;
  bool HasRoom(const Gate& gate, const GateState& state) const;
  void Enqueue(JobId id);
  void Unpark(const Gate& gate);
  bool StartWorker();
  bool StartWatchdog();
  bool IsSurplus() const;
  void RunJob(JobId id, Lock& lock);
  bool ReplaceStuck(Lock& lock);
  void RefuseNext(Lock& lock);

  void WorkerMain(WorkerList::Iterator self);
  void WatchdogMain();

  static thread_local Pool* current_pool_;
  static thread_local Worker* current_worker_;

  // How many threads that are not stuck it keeps. More than CPUs would fight over the lock.
  const size_t responsive_workers_ = std::clamp(std::thread::hardware_concurrency(), 2U, 4U);

  std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable queue_formed_;
  std::unordered_map<JobId, Job> jobs_;
  std::deque<JobId> ready_;  // May name jobs that were cancelled since.
  std::map<Gate, GateState> gates_;
  WorkerList workers_;
  size_t idle_workers_ = 0;
  Clock::time_point last_stuck_;
  enum class Watchdog { kAbsent, kAsleep, kWatching } watchdog_ = Watchdog::kAbsent;
  JobId last_id_ = 0;
};

}  // namespace fsinfo
