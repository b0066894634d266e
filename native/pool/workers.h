#pragma once

#include <chrono>
#include <cstdint>
#include <ctime>
#include <list>

namespace fsinfo {

// What a pool thread shows of its progress. The pool's lock guards it.
struct Worker {
  using Clock = std::chrono::steady_clock;

  // On the thread itself, whenever it takes a job or passes a gate.
  void NoteProgress(int gates_entered = 0) {
    gates_held_ += gates_entered;
    steps_++;
  }
  // By the watchdog, once in each of its periods.
  bool HasStopped(Clock::time_point now);

  bool busy = false;
  bool stuck = false;
  clockid_t cpu_clock = 0;

 private:
  uint32_t steps_ = 0;
  int gates_held_ = 0;
  uint32_t steps_seen_ = 0;
  std::chrono::nanoseconds cpu_time_seen_{};
  Clock::time_point last_ran_;
};

// A pool's threads, with those that are stuck in a list of their own: however many they are, they
// cost the others nothing. The pool's lock guards it.
class WorkerList {
 public:
  using Iterator = std::list<Worker>::iterator;

  Iterator Add() { return active_.emplace(active_.end()); }
  void Remove(Iterator worker) { active_.erase(worker); }

  // Moves those that have stopped to that list, and says how many they were.
  size_t MarkStuck();
  // For a worker that has finished a job.
  void Reinstate(Iterator worker);

  size_t active() const { return active_.size(); }
  size_t stuck() const { return stuck_.size(); }
  size_t size() const { return active() + stuck(); }

 private:
  std::list<Worker> active_;
  std::list<Worker> stuck_;
};

}  // namespace fsinfo
