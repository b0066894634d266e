#pragma once

#include <mutex>
#include <optional>
#include <string>

#include "context/flags.h"
#include "context/plain_place.h"
#include "context/stage.h"

namespace fsinfo {

// Where a program such as mount.nfs mounts. It takes a path, and resolves that by itself. So unless
// the place is a plain path, it is given one on a Stage. Each method is a job of its own.
class HelperPlace {
 public:
  // Gives the path for the helper. Flags that are to follow take a Stage too.
  std::string Prepare(const Place& place, bool has_flags);

  // After the helper has succeeded. None if it has mounted nothing.
  MountList Finish(Attempt& attempt, const Place& place, const Changes& changes);

  // Removes what a helper that was cut short has mounted. It does nothing after Finish.
  void Discard(const Scope& scope);

 private:
  std::mutex mutex_;  // A job that was given up may still be running.
  std::optional<PlainPlace> plain_;
  std::optional<Stage> stage_;
  bool is_directory_ = true;
};

}  // namespace fsinfo
