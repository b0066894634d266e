#include "mounts/both_ends.h"

#include <sched.h>

#include <atomic>
#include <chrono>
#include <exception>

#include "os/thread.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

constexpr size_t kFewestForBothEnds = 256;  // Below it a thread costs about what it saves.
constexpr size_t kBatch = 64;

bool HasSpareCpu() {
  cpu_set_t cpus;
  // It fails on a machine with more CPUs than the set can hold.
  return sched_getaffinity(0, sizeof cpus, &cpus) < 0 || CPU_COUNT(&cpus) > 1;
}

class BothEnds {
 public:
  BothEnds(MountinfoReader& reader, std::span<const uint64_t> ids, uint64_t namespace_id)
      : reader_(reader), ids_(ids), client_(namespace_id), back_start_(ids.size()) {
    front_.Reserve(ids.size());
  }

  TableParts Read() {
    if (ids_.size() < kFewestForBothEnds) {
      AdvanceFront(ids_.size());
    } else if (!HasSpareCpu() || !ReadInParallel()) {
      ReadInTurns();
    }
    return {std::move(front_), std::move(back_), back_start_};
  }

 private:
  bool Met() const {
    return front_end_.load(std::memory_order_relaxed) >=
           back_start_.load(std::memory_order_relaxed);
  }

  void AdvanceFront(size_t count) {
    for (; count > 0 && !Met(); count--) {
      const auto line = reader_.NextLine();
      if (line) reader_.AddLine(*line, front_);
      front_end_.store(line ? front_.size() : ids_.size(), std::memory_order_relaxed);
    }
  }

  void AdvanceBack(size_t count) {
    for (; count > 0 && !Met(); count--) {
      const size_t index = back_start_.load(std::memory_order_relaxed) - 1;
      back_start_.store(index, std::memory_order_relaxed);
      client_.AddMount(ids_[index], back_);
    }
  }

  // The helper is started for this call, and so has its caller's namespace and root.
  bool ReadInParallel() {
    std::exception_ptr back_failure;
    std::thread helper = TryStartThread("fsinfo-list", [this, &back_failure] {
      back_failure = Attempt([this] {
        back_.Reserve(ids_.size() / 2);
        AdvanceBack(ids_.size());
      });
    });
    if (!helper.joinable()) return false;
    const std::exception_ptr front_failure = Attempt([this] { AdvanceFront(ids_.size()); });
    helper.join();
    if (front_failure) std::rethrow_exception(front_failure);
    if (back_failure) std::rethrow_exception(back_failure);
    return true;
  }

  // A failure stops the other end too.
  template <typename Step>
  std::exception_ptr Attempt(Step step) {
    try {
      step();
      return nullptr;
    } catch (...) {
      front_end_ = ids_.size();
      return std::current_exception();
    }
  }

  // With one CPU, takes each batch from the end whose last batch was quicker. The other end's
  // cost is discounted a little each time, so that one slow batch does not decide for good.
  void ReadInTurns() {
    using Clock = std::chrono::steady_clock;
    Clock::duration front_cost{};
    Clock::duration back_cost{};
    while (!Met()) {
      const bool from_front = front_cost <= back_cost;
      const auto start = Clock::now();
      from_front ? AdvanceFront(kBatch) : AdvanceBack(kBatch);
      (from_front ? front_cost : back_cost) = Clock::now() - start;
      Clock::duration& rested = from_front ? back_cost : front_cost;
      rested -= rested / 32;
    }
  }

  // Each end has cache lines of its own.
  alignas(64) MountinfoReader& reader_;
  std::span<const uint64_t> ids_;
  alignas(64) MountList front_;
  alignas(64) MountList back_;
  StatmountClient client_;
  alignas(64) std::atomic<size_t> front_end_ = 0;
  alignas(64) std::atomic<size_t> back_start_;
};

}  // namespace

TableParts ReadFromBothEnds(MountinfoReader& reader, std::span<const uint64_t> ids,
                            uint64_t namespace_id) {
  return BothEnds(reader, ids, namespace_id).Read();
}

}  // namespace fsinfo
