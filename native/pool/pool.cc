#include "pool/pool.h"

#include <algorithm>
#include <utility>

#include "os/error.h"
#include "os/thread.h"

namespace fsinfo {
namespace {

using namespace std::chrono_literals;

constexpr size_t kMaxWorkers = 1024;  // Reached only with hundreds of hung filesystems.
constexpr auto kIdleLifetime = 1s;
constexpr auto kWatchdogPeriod = 2ms;

constexpr auto kStuckInGate = 2ms;
constexpr auto kStuckElsewhere = 500ms;

std::chrono::nanoseconds ReadClock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

// The lock is held for far less time than it takes to sleep on it and be woken.
std::unique_lock<std::mutex> LockEagerly(std::mutex& mutex) {
  constexpr int kTries = 200;
  for (int tries = 0; tries < kTries; tries++) {
    if (mutex.try_lock()) return {mutex, std::adopt_lock};
  }
  return std::unique_lock(mutex);
}

template <typename Main>
bool StartDetached(Main main) {
  std::thread thread = TryStartThread("fsinfo-pool", main);
  if (!thread.joinable()) return false;
  thread.detach();
  return true;
}

}  // namespace

thread_local Pool::Worker* Pool::current_worker_ = nullptr;

Pool& Pool::Get() {
  static Pool* const pool = new Pool;  // Never destroyed: its threads may outlive main().
  return *pool;
}

bool Pool::OnPoolThread() { return current_worker_ != nullptr; }

Pool::JobId Pool::Submit(std::function<void()> work) {
  const Lock lock = LockEagerly(mutex_);
  if (workers_.empty() && !StartWorker()) throw SystemError{EAGAIN, "pthread_create"};
  const JobId id = ++last_id_;
  jobs_.emplace(id, Job{std::move(work)});
  Enqueue(id);
  return id;
}

void Pool::Cancel(JobId id) {
  decltype(jobs_)::node_type dropped;  // What the job owns is released after the lock.
  const Lock lock(mutex_);
  const auto found = jobs_.find(id);
  if (found == jobs_.end()) return;
  Job& job = found->second;
  if (job.state == Job::State::kRunning || job.state == Job::State::kCancelled) {
    job.state = Job::State::kCancelled;
    return;
  }
  dropped = jobs_.extract(found);
  if (const std::optional<Gate> gate = dropped.mapped().gate) {
    gates_[*gate].parked.erase(id);
    Unpark(*gate);
  }
}

bool Pool::TryEnter(const Gate& gate) {
  if (gate.kind == Gate::Kind::kAnyPath) {
    int inside = inside_any_path_;
    do {
      if (inside == gate.capacity()) return false;
    } while (!inside_any_path_.compare_exchange_weak(inside, inside + 1));
  } else {
    const Lock lock = LockEagerly(mutex_);
    GateState& state = gates_[gate];
    if (state.inside == gate.capacity()) return false;
    state.inside++;
  }
  current_worker_->gates_held++;
  return true;
}

void Pool::Leave(const Gate& gate) {
  current_worker_->gates_held--;
  if (gate.kind == Gate::Kind::kAnyPath) {
    inside_any_path_--;
    return;
  }
  const Lock lock = LockEagerly(mutex_);
  gates_[gate].inside--;
  Unpark(gate);
}

void Pool::Enqueue(JobId id) {
  ready_.push_back(id);
  if (idle_workers_ > 0) work_arrived_.notify_one();
  if (ready_.size() <= idle_workers_) return;
  if (workers_.size() < responsive_workers_ && StartWorker()) return;
  if (!watchdog_running_) watchdog_running_ = StartDetached([this] { WatchdogMain(); });
}

// Wakes one job only. Whatever becomes of that job, this is called again for the next.
void Pool::Unpark(const Gate& gate) {
  const auto found = gates_.find(gate);
  if (found == gates_.end()) return;
  GateState& state = found->second;
  if (state.parked.empty()) {
    if (state.inside == 0) gates_.erase(found);
  } else if (state.inside < gate.capacity()) {
    const JobId id = state.parked.extract(state.parked.begin()).value();
    jobs_.at(id).state = Job::State::kReady;
    Enqueue(id);
  }
}

bool Pool::StartWorker() {
  if (workers_.size() == kMaxWorkers) return false;
  const auto worker = workers_.emplace(workers_.end());
  if (StartDetached([this, worker] { WorkerMain(worker); })) return true;
  workers_.erase(worker);
  return false;
}

void Pool::RunJob(JobId id, Lock& lock) {
  const auto found = jobs_.find(id);
  if (found == jobs_.end()) return;
  Job& job = found->second;
  job.state = Job::State::kRunning;
  const std::optional<Gate> woken_by = job.gate;

  std::optional<Gate> full;
  lock.unlock();
  try {
    job.work();
    job.work = nullptr;
  } catch (const GateFull& signal) {
    full = signal.gate;
  }
  lock = LockEagerly(mutex_);

  if (full && job.state == Job::State::kCancelled) {
    full.reset();
    lock.unlock();
    job.work = nullptr;  // It may own a descriptor, and closing one can hang.
    lock.lock();
  }
  if (full) {
    job.state = Job::State::kParked;
    job.gate = full;
    gates_[*full].parked.insert(id);
    Unpark(*full);  // Room may have come while the job unwound.
  } else {
    jobs_.erase(id);  // `found` may not have outlived a rehash.
  }
  if (woken_by) Unpark(*woken_by);
}

void Pool::WorkerMain(std::list<Worker>::iterator self) {
  current_worker_ = &*self;
  Lock lock(mutex_);
  pthread_getcpuclockid(pthread_self(), &self->cpu_clock);
  while (!ready_.empty() || idle_workers_ < responsive_workers_) {
    idle_workers_++;
    const bool has_work =
        work_arrived_.wait_for(lock, kIdleLifetime, [this] { return !ready_.empty(); });
    idle_workers_--;
    if (!has_work) break;

    const JobId id = ready_.front();
    ready_.pop_front();
    self->busy_since = Clock::now();
    RunJob(id, lock);
    self->busy_since.reset();
  }
  workers_.erase(self);
}

// Outside a gate a slow job is computing, as a rule. More threads would only make each job slower,
// and so call for yet more. There, only a thread that has stopped using the CPU is stuck.
bool Pool::Worker::IsResponsive(Clock::time_point now) {
  if (!busy_since || now - *busy_since < kStuckInGate) return true;
  if (gates_held > 0) return false;
  const auto used = ReadClock(cpu_clock);
  if (std::exchange(cpu_time, used) != used) last_ran = now;
  return now - last_ran < kStuckElsewhere;
}

size_t Pool::CountResponsiveWorkers() {
  const auto now = Clock::now();
  size_t count = 0;
  for (Worker& worker : workers_) count += worker.IsResponsive(now);
  return count;
}

// Runs only while jobs wait for a thread.
void Pool::WatchdogMain() {
  for (;;) {
    std::this_thread::sleep_for(kWatchdogPeriod);
    const Lock lock(mutex_);
    if (ready_.empty()) {
      watchdog_running_ = false;
      return;
    }
    const size_t responsive = std::min(CountResponsiveWorkers(), responsive_workers_);
    for (size_t i = std::min(responsive_workers_ - responsive, ready_.size()); i > 0; i--) {
      StartWorker();
    }
  }
}

}  // namespace fsinfo
