#include "kept/cache.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "mountinfo/reader.h"
#include "mounts/table.h"
#include "os/thread.h"
#include "pool/pool.h"

namespace fsinfo {
namespace {

using namespace std::chrono_literals;

constexpr auto kProcessCheckPeriod = 50ms;
constexpr auto kLongestRead = 1s;
constexpr int kPauseInReads = 4;  // So reads that are wasted take at most a fifth of the time.

// By names, since those ask no filesystem.
std::string LinksOf(const Process& process) {
  return process.ReadLink("ns/mnt") + process.ReadLink("root");
}

}  // namespace

TableCache& TableCache::Get() {
  static TableCache* const cache =
      new TableCache;  // Never destroyed: its thread may outlive main().
  return *cache;
}

TableCache::Slot& TableCache::SlotOf(const CacheKey& key, Clock::time_point now) {
  auto found = slots_.find(key);
  if (found == slots_.end()) {
    std::erase_if(slots_, [now](const auto& entry) {
      return !entry.second.kept && entry.second.next_read < now;
    });
    found = slots_.try_emplace(key).first;
  }
  return found->second;
}

TableCache::Found TableCache::Find(const Scope& scope, const CacheKey& key) {
  std::unique_ptr<Kept> stale;  // Freed after the lock.
  // The kernel tells of a change only once, so the poll and what follows from it are one step.
  const std::lock_guard lock(mutex_);
  const auto now = Clock::now();
  Slot& slot = SlotOf(key, now);
  if (slot.kept && (slot.kept->process != scope.process || HasSignalled(slot.kept->mountinfo))) {
    stale = std::move(slot.kept);
    changed_.notify_one();
  }
  if (slot.kept && now - slot.kept->read_at <= scope.max_age) {
    slot.kept->max_age = std::max(slot.kept->max_age, scope.max_age);
    return {slot.kept->table, slot.kept->read_at};
  }
  return {};
}

bool TableCache::ClaimRead(const CacheKey& key) {
  const std::lock_guard lock(mutex_);
  const auto now = Clock::now();
  Slot& slot = SlotOf(key, now);
  if (now < slot.next_read) return false;
  slot.next_read = now + kLongestRead;
  return true;
}

TableCache::Table TableCache::Read(const Scope& scope, const CacheKey& key) {
  auto kept = std::make_unique<Kept>();
  kept->process = scope.process;
  kept->read_at = Clock::now();
  kept->max_age = scope.max_age;
  kept->check_at = scope.process ? Clock::time_point() : Clock::time_point::max();
  {
    const View view(scope);
    // Opened first, so that it signals whatever the read has missed.
    kept->mountinfo = view.TryOpenProcFile("mountinfo");
    if (scope.process) kept->links = LinksOf(*scope.process);
    kept->table = std::make_shared<const KeptTable>(ReadTable(view));
  }
  Table table = kept->table;
  const bool holds =
      kept->mountinfo && !HasSignalled(kept->mountinfo) && CacheKey::Of(scope) == key;

  const std::lock_guard lock(mutex_);
  const auto now = Clock::now();
  Slot& slot = SlotOf(key, now);
  slot.next_read = now + kPauseInReads * (now - kept->read_at);
  if (holds && StartEvictor()) {
    if (slot.kept) kept->max_age = std::max(kept->max_age, slot.kept->max_age);
    slot.kept.swap(kept);
    changed_.notify_one();
  }
  return table;
}

bool TableCache::StartEvictor() {
  has_evictor_ = has_evictor_ || TryStartDetached("fsinfo-keep", [this] { EvictorMain(); });
  return has_evictor_;
}

// It ends with the last table.
void TableCache::EvictorMain() {
  std::unique_lock lock(mutex_);
  for (;;) {
    const auto now = Clock::now();
    auto next = Clock::time_point::max();
    std::vector<std::unique_ptr<Kept>> done;
    for (auto& [key, slot] : slots_) {
      if (!slot.kept) continue;
      const auto expiry = slot.kept->read_at + slot.kept->max_age;
      if (expiry < now || HasLeft(*slot.kept, now)) {
        done.push_back(std::move(slot.kept));
      } else {
        next = std::min({next, expiry, slot.kept->check_at});
      }
    }
    if (!done.empty()) {
      lock.unlock();
      for (std::unique_ptr<Kept>& kept : done) Discard(std::move(kept));
      lock.lock();
    } else if (next == Clock::time_point::max()) {
      has_evictor_ = false;
      return;
    } else {
      changed_.wait_until(lock, next);
    }
  }
}

// After a pivot_root the names are as they were, but that is signalled.
bool TableCache::HasLeft(Kept& kept, Clock::time_point now) {
  if (now < kept.check_at) return false;
  // On a common beat, so that one wake-up serves all processes.
  kept.check_at = now - now.time_since_epoch() % kProcessCheckPeriod + kProcessCheckPeriod;
  try {
    return HasSignalled(kept.mountinfo) || LinksOf(*kept.process) != kept.links;
  } catch (const SystemError&) {
    return true;
  }
}

// Letting go of a dead container's namespace unmounts its filesystems, and one of them may hang.
void TableCache::Discard(std::unique_ptr<Kept> kept) {
  if (!kept->process) return;
  try {
    Pool::Get().Submit([last = std::shared_ptr<Kept>(std::move(kept))] {});
  } catch (const SystemError&) {  // NOLINT(bugprone-empty-catch): it was let go of here
  }
}

}  // namespace fsinfo
