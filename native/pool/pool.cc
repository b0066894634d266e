// The pool's queue and gates. threads.cc has the lives of its threads.
#include "pool/pool.h"

#include <fcntl.h>

#include <string>
#include <utility>

#include "os/error.h"
#include "os/files.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

constexpr size_t kCrowd = 32;  // Stuck threads.
constexpr int kManyInOneGate = 4;
constexpr std::chrono::milliseconds kLate{1};

class FunctionTask final : public Task {
 public:
  explicit FunctionTask(std::function<void()> work) : work_(std::move(work)) {}
  void Run() override { work_(); }

 private:
  std::function<void()> work_;
};

// The unique ID if there is one, and zero if the kernel tells neither.
uint64_t RootMountId() {
  constexpr uint32_t kIds = abi::kStatxMntId | abi::kStatxMntIdUnique;
  abi::Statx status;
  if (sys::Statx(AT_FDCWD, "/", abi::kAtStatxDontSync, kIds, status) < 0) return 0;
  return status.mask & kIds ? status.mnt_id : 0;
}

}  // namespace

thread_local Pool* Pool::current_pool_ = nullptr;
thread_local Worker* Pool::current_worker_ = nullptr;

Pool& Pool::Get() {
  if (current_pool_ != nullptr) return *current_pool_;
  // A change of namespace changes the mount of the root, which costs far less to ask for.
  thread_local Pool* last_pool = nullptr;
  thread_local uint64_t last_root = 0;
  const uint64_t root = RootMountId();
  if (root == 0 || std::exchange(last_root, root) != root) last_pool = nullptr;
  if (last_pool == nullptr) last_pool = &OfOwnNamespace();
  return *last_pool;
}

Pool& Pool::OfOwnNamespace() {
  struct Pools {
    std::mutex mutex;
    std::map<std::string, Pool> by_namespace;
  };
  static Pools* const pools = new Pools;  // Never destroyed: its threads may outlive main().
  const std::string name = ReadLinkAt(AT_FDCWD, "/proc/thread-self/ns/mnt").value_or("");
  const Lock lock(pools->mutex);
  return pools->by_namespace[name];
}

bool Pool::OnPoolThread() { return current_pool_ != nullptr; }

Pool::JobId Pool::Submit(std::unique_ptr<Task> task) {
  const Lock lock(mutex_);
  // A job that is alone waits for no other, so nothing need watch over it.
  const bool served = jobs_.empty() ? workers_.active() > 0 || StartWorker() : StartWatchdog();
  if (!served) throw SystemError{EAGAIN, "pthread_create"};
  const JobId id = ++last_id_;
  jobs_.emplace(id, Job{std::move(task)});
  Enqueue(id);
  return id;
}

Pool::JobId Pool::Submit(std::function<void()> work) {
  return Submit(std::make_unique<FunctionTask>(std::move(work)));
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

std::optional<Pool::Clock::duration> Pool::SinceLateTurn(JobId id) {
  const Lock lock(mutex_);
  const auto found = jobs_.find(id);
  // It is done, and a timeout must not overtake its reply.
  if (found == jobs_.end()) return Clock::duration::zero();
  const Job& job = found->second;
  if (job.state == Job::State::kReady && workers_.stuck() > 0) return Clock::duration::zero();
  if (!job.late_turn) return std::nullopt;
  return Clock::now() - *job.late_turn;
}

bool Pool::IsContested(const Gate& gate) {
  Pool* const pool = current_pool_;
  if (pool == nullptr) return false;
  const Lock lock(pool->mutex_);
  const auto found = pool->gates_.find(gate);
  return pool->IsCrowded() ||
         (found != pool->gates_.end() && found->second.inside >= kManyInOneGate);
}

bool Pool::IsCrowded() const { return workers_.size() >= kCrowd; }

// With many stuck already, one thread is enough to learn that yet another filesystem hangs.
bool Pool::HasRoom(const Gate& gate, const GateState& state) const {
  const bool on_trial = IsCrowded() && !state.answers && gate.shrinks_when_crowded();
  return state.inside < (on_trial ? 1 : gate.capacity());
}

bool Pool::TryEnter(const Gate& gate) {
  Pool& pool = *current_pool_;
  const Lock lock(pool.mutex_);
  GateState& state = pool.gates_[gate];
  if (!pool.HasRoom(gate, state)) return false;
  state.inside++;
  current_worker_->NoteProgress(1);
  return true;
}

void Pool::Leave(const Gate& gate) {
  Pool& pool = *current_pool_;
  const Lock lock(pool.mutex_);
  current_worker_->NoteProgress(-1);
  GateState& state = pool.gates_[gate];
  state.inside--;
  state.answers = true;
  pool.Unpark(gate);
}

void Pool::Enqueue(JobId id) {
  Job& job = jobs_.at(id);
  job.state = Job::State::kReady;
  job.ready_since = Clock::now();
  ready_.push_back(id);
  if (idle_workers_ > 0) work_arrived_.notify_one();
  if (ready_.size() <= idle_workers_) return;
  if (workers_.active() < responsive_workers_ && jobs_.size() > 1) StartWorker();
  if (watchdog_ != Watchdog::kAsleep) return;
  watchdog_ = Watchdog::kWatching;
  queue_formed_.notify_one();
}

// Wakes one job only, which wakes the next as it starts.
void Pool::Unpark(const Gate& gate) {
  const auto found = gates_.find(gate);
  if (found == gates_.end()) return;
  GateState& state = found->second;
  if (state.parked.empty()) {
    if (state.inside == 0) gates_.erase(found);
  } else if (HasRoom(gate, state)) {
    Enqueue(state.parked.extract(state.parked.begin()).value());
  }
}

void Pool::RunJob(JobId id, Lock& lock) {
  const auto found = jobs_.find(id);
  if (found == jobs_.end()) return;
  Job& job = found->second;
  job.state = Job::State::kRunning;
  if (workers_.stuck() > 0 && Clock::now() - job.ready_since > kLate) job.late_turn = Clock::now();
  // Now, since this time it may take another way, and get stuck there.
  if (job.gate) Unpark(*job.gate);

  std::optional<Gate> full;
  lock.unlock();
  try {
    job.task->Run();
    job.task.reset();
  } catch (const GateFull& signal) {
    full = signal.gate;
  }
  lock.lock();

  if (full && job.state == Job::State::kCancelled) {
    full.reset();
    lock.unlock();
    job.task.reset();  // It may own a descriptor, and closing one can hang.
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
}

void Pool::RefuseNext(Lock& lock) {
  auto refused = jobs_.extract(ready_.front());
  ready_.pop_front();
  if (!refused) return;
  if (const std::optional<Gate> woken_by = refused.mapped().gate) Unpark(*woken_by);
  lock.unlock();
  refused.mapped().task->Refuse();
  refused = {};
  lock.lock();
}

}  // namespace fsinfo
