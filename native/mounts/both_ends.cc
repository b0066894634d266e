#include "mounts/both_ends.h"

#include <sched.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>

#include "os/thread.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

constexpr size_t kFewestForBothEnds = 256;  // Below it a thread costs about what it saves.
constexpr size_t kTurn = 64;
constexpr size_t kLinesInBatch = 128;
constexpr size_t kCallsWhileWaiting = 8;

bool HasSpareCpu() {
  cpu_set_t cpus;
  // It fails on a machine with more CPUs than the set can hold.
  return sched_getaffinity(0, sizeof cpus, &cpus) < 0 || CPU_COUNT(&cpus) > 1;
}

class BothEnds {
 public:
  BothEnds(MountinfoReader& reader, std::span<const uint64_t> ids, uint64_t namespace_id,
           Preview* preview)
      : reader_(reader),
        ids_(ids),
        preview_(preview),
        client_(namespace_id),
        back_start_(ids.size()) {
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
    return stopped_.load(std::memory_order_relaxed) ||
           front_end_.load(std::memory_order_relaxed) >=
               back_start_.load(std::memory_order_relaxed);
  }

  void Stop() { stopped_.store(true, std::memory_order_relaxed); }

  void AdvanceFront(size_t count) {
    for (; count > 0 && !Met(); count--) {
      const auto line = reader_.NextLine();
      if (!line) return Stop();
      reader_.AddLine(*line, front_);
      front_end_.store(front_.size(), std::memory_order_relaxed);
    }
  }

  void AdvanceBack(size_t count) {
    for (; count > 0 && !Met(); count--) {
      const size_t index = back_start_.load(std::memory_order_relaxed) - 1;
      back_start_.store(index, std::memory_order_relaxed);
      client_.AddMount(ids_[index], back_);
    }
  }

  // The helper does nothing but read, as the cheaper source should never wait. It is started for
  // this call, and so has its caller's namespace and root.
  bool ReadInParallel() {
    std::exception_ptr helper_failure;
    std::thread helper = TryStartThread("fsinfo-list", [this, &helper_failure] {
      helper_failure = Attempt([this] { PostLines(); });
    });
    if (!helper.joinable()) return false;
    const std::exception_ptr own_failure = Attempt([this] {
      while (!Met()) {
        if (!ParsePosted(kLinesInBatch)) AdvanceBack(kCallsWhileWaiting);
      }
    });
    helper.join();
    if (own_failure) std::rethrow_exception(own_failure);
    if (helper_failure) std::rethrow_exception(helper_failure);
    ParsePosted(1);
    return true;
  }

  // On the helper thread.
  void PostLines() {
    for (size_t count = 1; !Met(); count++) {
      const auto line = reader_.NextLine();
      if (!line) return Stop();
      const std::lock_guard lock(posted_.mutex);
      posted_.text.append(*line).push_back('\n');
      posted_.lines++;
      front_end_.store(count, std::memory_order_relaxed);
    }
  }

  // Parses the lines that the helper has read, unless they are fewer than `least`.
  bool ParsePosted(size_t least) {
    {
      const std::lock_guard lock(posted_.mutex);
      if (posted_.lines < least) return false;
      taken_.clear();
      taken_.swap(posted_.text);
      posted_.lines = 0;
    }
    batch_.Clear();
    for (std::string_view rest = taken_; !rest.empty();) {
      const size_t end = rest.find('\n');
      reader_.AddLine(rest.substr(0, end), batch_);
      rest.remove_prefix(end + 1);
    }
    if (preview_ != nullptr) preview_->Offer(batch_, ids_, client_);
    front_.Append(batch_);
    return true;
  }

  // A failure stops the other end too.
  template <typename Step>
  std::exception_ptr Attempt(Step step) {
    try {
      step();
      return nullptr;
    } catch (...) {
      Stop();
      return std::current_exception();
    }
  }

  // With one CPU, takes each turn at the end whose last turn was quicker. The other end's
  // cost is discounted a little each time, so that one slow turn does not decide for good.
  void ReadInTurns() {
    using Clock = std::chrono::steady_clock;
    Clock::duration front_cost{};
    Clock::duration back_cost{};
    while (!Met()) {
      const bool from_front = front_cost <= back_cost;
      const auto start = Clock::now();
      from_front ? AdvanceFront(kTurn) : AdvanceBack(kTurn);
      (from_front ? front_cost : back_cost) = Clock::now() - start;
      Clock::duration& rested = from_front ? back_cost : front_cost;
      rested -= rested / 32;
    }
  }

  MountinfoReader& reader_;
  std::span<const uint64_t> ids_;
  Preview* preview_;
  MountList front_;
  MountList back_;
  MountList batch_;
  std::string taken_;
  StatmountClient client_;

  // Shared between the threads.
  struct {
    std::mutex mutex;
    std::string text;
    size_t lines = 0;
  } posted_;
  std::atomic<size_t> front_end_ = 0;
  std::atomic<size_t> back_start_;
  std::atomic<bool> stopped_ = false;
};

}  // namespace

TableParts ReadFromBothEnds(MountinfoReader& reader, std::span<const uint64_t> ids,
                            uint64_t namespace_id, Preview* preview) {
  return BothEnds(reader, ids, namespace_id, preview).Read();
}

}  // namespace fsinfo
