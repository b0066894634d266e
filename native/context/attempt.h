#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "os/fd.h"

namespace fsinfo {

// What a caller shares with the jobs that change the system for it: whether it still waits, and the
// descriptors that must last from one job to the next. Any thread may call any method.
class Attempt {
 public:
  using Descriptors = std::vector<std::shared_ptr<const Fd>>;
  using Resources = std::vector<std::shared_ptr<const void>>;

  // Jobs fail from now on, and take back what they can. False if it is too late: the last job has
  // settled, and its reply is on the way. Never blocks.
  bool Abandon();
  // The same, but also false once a job has begun to attach its mount.
  bool AbandonUnlessAttaching();
  // Also hands over all that it holds. Dropping that may shut a filesystem down, and so may block.
  Resources Close();
  bool HoldsAnything() const;

  // Keeps something alive until it is closed.
  void Own(std::shared_ptr<const void> resource);

  // These throw ECANCELED once it is abandoned.
  void CheckWanted(const char* syscall) const;
  void BeginAttaching(const char* syscall);
  void Settle(const char* syscall);
  void Keep(Fd fd, const char* syscall);
  // The descriptor that was kept last. It stays open for a job that is under way, so its number is
  // never reused behind that job's back.
  std::shared_ptr<const Fd> Borrow(const char* syscall) const;
  Descriptors BorrowAll(const char* syscall) const;

 private:
  enum class State { kWanted, kAttaching, kAbandoned, kSettled };

  std::unique_lock<std::mutex> LockIfWanted(const char* syscall) const;

  mutable std::mutex mutex_;
  State state_ = State::kWanted;
  Descriptors kept_;
  Resources owned_;
};

}  // namespace fsinfo
