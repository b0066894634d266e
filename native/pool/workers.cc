#include "pool/workers.h"

#include <utility>

#include "os/clock.h"

namespace fsinfo {
namespace {

constexpr std::chrono::milliseconds kStuckOutsideGates{500};

}  // namespace

// Outside a gate a slow job is computing, as a rule. More threads would only make each job slower,
// and so call for yet more. There, only a thread that has stopped using the CPU is stuck.
bool Worker::HasStopped(Clock::time_point now) {
  if (!busy || std::exchange(steps_seen_, steps_) != steps_) {
    last_ran_ = now;
    return false;
  }
  if (gates_held_ > 0) return true;
  const auto used = ReadClock(cpu_clock);
  if (std::exchange(cpu_time_seen_, used) != used) last_ran_ = now;
  return now - last_ran_ >= kStuckOutsideGates;
}

size_t WorkerList::MarkStuck() {
  const auto now = Worker::Clock::now();
  const size_t before = stuck();
  for (auto next = active_.begin(); next != active_.end();) {
    const auto worker = next++;
    worker->stuck = worker->HasStopped(now);
    if (worker->stuck) stuck_.splice(stuck_.end(), active_, worker);
  }
  return stuck() - before;
}

void WorkerList::Reinstate(Iterator worker) {
  if (std::exchange(worker->stuck, false)) active_.splice(active_.end(), stuck_, worker);
}

}  // namespace fsinfo
