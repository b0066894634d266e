#pragma once

#include <compare>
#include <cstdint>

namespace fsinfo {

// Something that can hang, and so admits only a few pool threads at a time. The other jobs wait
// without a thread or a descriptor.
struct Gate {
  enum class Kind {
    kAnyPath,     // A whole path given to the kernel, which may lead anywhere. Only IfRoom.
    kCachedPath,  // The same, from the kernel's cache of names alone. Only IfRoom.
    kName,        // One name in one directory, which may be an automount point that hangs alone.
    kDirectory,   // Any name on one filesystem.
    kCrossing,    // Past a full kDirectory, a name that may lead off its filesystem. Only IfRoom.
    kDescriptor,  // An open file, before its filesystem is known.
    kFileType,    // Whether an open file of one filesystem is a directory.
    kFilesystem,  // Calls on an open file of one filesystem.
  };

  Kind kind;
  uint64_t key = 0;

  int capacity() const {
    if (kind == Kind::kName) return 2;
    if (kind == Kind::kCrossing) return 1024;
    return kind == Kind::kDirectory ? 16 : 4;
  }
  // Whole paths lead to any filesystem, and the walker has just had an answer from a directory's.
  bool shrinks_when_crowded() const {
    return kind != Kind::kAnyPath && kind != Kind::kCachedPath && kind != Kind::kDirectory &&
           kind != Kind::kCrossing;
  }
  auto operator<=>(const Gate&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// Unwinds a job, which the pool parks and later starts again. So a job must not change anything
// before its last gate.
struct GateFull {
  Gate gate;
};

// Holds a place in a gate. Off the pool, as in the Sync forms, every gate is open.
class GatePass {
 public:
  struct IfRoom {};

  // Throws GateFull.
  explicit GatePass(const Gate& gate);
  // Is false if the gate is full.
  GatePass(const Gate& gate, IfRoom);
  GatePass(const GatePass&) = delete;
  GatePass& operator=(const GatePass&) = delete;
  ~GatePass();

  explicit operator bool() const { return admitted_; }

 private:
  Gate gate_;
  bool counted_;
  bool admitted_;
};

}  // namespace fsinfo
