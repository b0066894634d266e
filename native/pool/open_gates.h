#pragma once

namespace fsinfo {

// While it lasts, the calling thread passes every further gate, as one off the pool does. That is
// for a job that changes mounts: it cannot start again, and must not wait behind stuck queries.
class OpenGates {
 public:
  OpenGates() { depth_++; }
  OpenGates(const OpenGates&) = delete;
  OpenGates& operator=(const OpenGates&) = delete;
  ~OpenGates() { depth_--; }

  static bool AreOpen() { return depth_ > 0; }

 private:
  static inline thread_local int depth_ = 0;
};

}  // namespace fsinfo
