#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "kept/key.h"
#include "kept/table.h"

namespace fsinfo {

// The tables that are kept for calls with a `maxAge`, for all threads. Each has an open mountinfo,
// on which one poll tells whether it still holds. That file holds a namespace and a root, so a
// thread clears a table away when it is too old for any caller, or its process has moved on.
class TableCache {
 public:
  using Clock = std::chrono::steady_clock;
  using Table = std::shared_ptr<const KeptTable>;

  static TableCache& Get();

  struct Found {
    Table table;  // Null if there is none that is young enough and unchanged.
    Clock::time_point read_at;
  };
  Found Find(const Scope& scope, const CacheKey& key);
  bool HasTables() const { return has_evictor_; }

  // Whether a look-up that found none should read the table, in order to keep it. That costs as
  // much as hundreds of look-ups, and is wasted if the table changes at once. So after a read, none
  // may start for a few times its length; and none while another thread is at it.
  bool ClaimRead(const CacheKey& key);

  // Reads the table, and keeps it if it can.
  Table Read(const Scope& scope, const CacheKey& key);

 private:
  struct Kept {
    Table table;
    Fd mountinfo;
    std::shared_ptr<const Process> process;
    std::string links;  // To the namespace and the root of the process.
    Clock::time_point check_at;
    Clock::time_point read_at;
    Clock::duration max_age;  // The longest that a call has asked for.
  };
  struct Slot {
    std::unique_ptr<Kept> kept;
    Clock::time_point next_read;  // The earliest that ClaimRead allows.
  };

  // These need the lock.
  Slot& SlotOf(const CacheKey& key, Clock::time_point now);
  bool StartEvictor();

  void EvictorMain();
  static bool HasLeft(Kept& kept, Clock::time_point now);
  static void Discard(std::unique_ptr<Kept> kept);

  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<CacheKey, Slot> slots_;
  std::atomic<bool> has_evictor_ = false;
};

}  // namespace fsinfo
