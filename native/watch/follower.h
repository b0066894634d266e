#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "mounts/view.h"
#include "watch/followed_file.h"
#include "watch/known_mounts.h"
#include "watch/mechanism.h"
#include "watch/pacer.h"
#include "watch/process_exit.h"

namespace fsinfo {

struct WatchOptions {
  Scope scope;
  pid_t pid = 0;
  // If false, the table is never read, and an empty delta says that something has changed.
  bool keep_table = true;
  std::chrono::milliseconds interval{0};  // Between rescans that nothing asks for; 0 for none.
  std::string utab_path;                  // Empty for none.
};

// Follows a mount table in two ways, each at its own pace. An update is cheap, and looks at the
// mounts that the mechanism suspects. A rescan reads everything, and so makes the result exact.
// One thread uses it at a time. It throws ESRCH when the process has ended.
class Follower {
 public:
  explicit Follower(WatchOptions options);

  // Arms, then reads the table, whatever the pace. The first time, every mount is new.
  Delta Rescan();

  // Sleeps until there may be something to do or `interrupt` is readable, and does what is due.
  void Step(int interrupt, const std::function<void(Delta)>& report);

 private:
  using Clock = Pacer::Clock;
  // What a mechanism was chosen for. A process can enter another namespace or root.
  using Aim = std::pair<View::Source, uint64_t>;

  void Sleep(int interrupt);
  Delta Update();
  Delta ReadUtab();
  MountList ArmAndRead(const View& view);

  WatchOptions options_;
  ProcessExit exit_;
  Fd mountinfo_;
  std::unique_ptr<Mechanism> mechanism_;
  Aim aim_;
  std::optional<FollowedFile> utab_;
  KnownMounts known_;
  Pacer updates_{10};
  Pacer utab_reads_{50};
  Pacer rescans_{100};
  Clock::time_point next_interval_ = Clock::time_point::max();
};

}  // namespace fsinfo
