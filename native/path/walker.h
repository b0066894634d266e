#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "os/fd.h"
#include "os/process.h"
#include "pool/gate.h"

namespace fsinfo {

// Resolves a path one name at a time, for the two things that the kernel's own walk cannot do:
// keep inside another process's root on any kernel, and know which filesystem it is waiting for.
// For another process the kernel is never given `..` or a symlink, so neither can lead out.
class PathWalker {
 public:
  // Null stands for the caller.
  explicit PathWalker(const Process* process) : process_(process) {}

  // Gives an O_PATH descriptor.
  Fd Walk(std::string_view path, bool follow_last, bool automount_last);

  // The gate of the directory in which the last name was looked up.
  const Gate& last_gate() const { return last_gate_; }

 private:
  void Push(std::string_view path);
  void StartAt(const char* place);
  void CheckMaySearch();
  void GoUp();
  void Step(const std::string& name, bool follow, bool automount);
  void Enter(Fd next);
  std::string WorkingDirectory() const;

  const Process* process_;
  std::vector<std::string> pending_;  // The next name is last. A final slash is an empty one.
  std::string walked_;                // From the start to `current_`, free of symlinks.
  bool started_at_root_ = false;
  Fd current_;
  uint64_t current_filesystem_ = 0;
  Gate last_gate_{Gate::Kind::kDirectory};
  int symlinks_ = 0;
};

}  // namespace fsinfo
