#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "os/fd.h"

namespace fsinfo {

// A path, or else our own copy of a caller's descriptor.
struct Place {
  std::string path;
  Fd fd;
};

// One call of fsconfig: a parameter, or a command such as FSCONFIG_CMD_CREATE.
struct Setting {
  unsigned command;
  std::string key;
  std::string value;
  Fd fd;
};

// How a step ended, with the lines that the kernel logged meanwhile.
struct Outcome {
  int code;  // An errno, or 0.
  const char* syscall;
  std::vector<std::string> messages = {};
};

// Owns the descriptor of a filesystem context. Any thread may call any method: a step that is under
// way keeps the descriptor open, so its number is never reused behind that step's back.
class FsContext {
 public:
  Outcome Open(const std::string& fs_type);
  Outcome Pick(const Place& mount_point);
  Outcome Configure(const Setting& setting);
  Outcome Mount(const Place& target, unsigned attributes);

  // Steps that have not yet changed anything throw ECANCELED from now on. Never blocks.
  void Abandon();
  // Also lets go of the descriptor, which may shut a filesystem down, and so may block.
  void Close();

 private:
  Outcome Adopt(long result, const char* syscall);
  std::shared_ptr<const Fd> Borrow(const char* syscall);

  std::mutex mutex_;
  std::shared_ptr<const Fd> fd_;
  bool abandoned_ = false;
};

}  // namespace fsinfo
