#pragma once

#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "watch/follower.h"

namespace fsinfo {

// A follower on a thread of its own, and the deltas that wait to be taken from it.
class Watch {
 public:
  // Takes over a follower that has made its first rescan. `notify` is called on any thread when
  // there is something to take, and never once the watch is destroyed.
  Watch(std::unique_ptr<Follower> follower, std::function<void()> notify);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  // All that wait, oldest first. Once none is left, throws whatever has ended the watch.
  std::vector<Delta> Take();

  // Asks for a rescan now. A later delta counts this call among its `refreshes`.
  void Refresh();

 private:
  struct Shared;

  std::shared_ptr<Shared> shared_;
  std::thread thread_;
};

}  // namespace fsinfo
