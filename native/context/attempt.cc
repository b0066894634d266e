#include "context/attempt.h"

#include <utility>

#include "os/error.h"

namespace fsinfo {

bool Attempt::Abandon() {
  const std::lock_guard lock(mutex_);
  if (state_ != State::kSettled) state_ = State::kAbandoned;
  return state_ == State::kAbandoned;
}

bool Attempt::AbandonUnlessAttaching() {
  const std::lock_guard lock(mutex_);
  if (state_ == State::kWanted) state_ = State::kAbandoned;
  return state_ == State::kAbandoned;
}

Attempt::Resources Attempt::Close() {
  Abandon();
  const std::lock_guard lock(mutex_);
  owned_.insert(owned_.end(), kept_.begin(), kept_.end());
  kept_.clear();
  return std::exchange(owned_, {});
}

bool Attempt::HoldsAnything() const {
  const std::lock_guard lock(mutex_);
  return !kept_.empty() || !owned_.empty();
}

void Attempt::Own(std::shared_ptr<const void> resource) {
  const std::lock_guard lock(mutex_);
  owned_.push_back(std::move(resource));
}

void Attempt::CheckWanted(const char* syscall) const { const auto lock = LockIfWanted(syscall); }

void Attempt::BeginAttaching(const char* syscall) {
  const auto lock = LockIfWanted(syscall);
  state_ = State::kAttaching;
}

void Attempt::Settle(const char* syscall) {
  const auto lock = LockIfWanted(syscall);
  state_ = State::kSettled;
}

void Attempt::Keep(Fd fd, const char* syscall) {
  const auto shared = std::make_shared<const Fd>(std::move(fd));
  const auto lock = LockIfWanted(syscall);
  kept_.push_back(shared);
}

std::shared_ptr<const Fd> Attempt::Borrow(const char* syscall) const {
  const auto lock = LockIfWanted(syscall);
  if (kept_.empty()) throw SystemError{EBADF, syscall};
  return kept_.back();
}

Attempt::Descriptors Attempt::BorrowAll(const char* syscall) const {
  const auto lock = LockIfWanted(syscall);
  return kept_;
}

std::unique_lock<std::mutex> Attempt::LockIfWanted(const char* syscall) const {
  std::unique_lock lock(mutex_);
  if (state_ == State::kAbandoned) throw SystemError{ECANCELED, syscall};
  return lock;
}

}  // namespace fsinfo
