#pragma once

#include <cerrno>
#include <string>
#include <vector>

namespace fsinfo {

// A failure that reaches JavaScript as an error in the manner of node:fs.
struct SystemError {
  int code;
  const char* syscall;
  std::string reason = {};  // Replaces the stock description of `code`.

  // Only the operations that change mounts pass these on.
  const char* argument = "";          // The path that is at fault, if not the place: "source".
  std::string path = {};              // Or else this one, of a mount below the place.
  std::string key = {};               // The filesystem's parameter that is at fault.
  std::vector<std::string> log = {};  // What the kernel wrote to the filesystem context's log.
};

// Passes on the result of a system call, or throws its errno.
template <typename Result>
Result Check(Result result, const char* syscall) {
  if (result < 0) throw SystemError{errno, syscall};
  return result;
}

// An old kernel says ENOSYS; seccomp says either.
inline bool IsRefusal(int code) { return code == ENOSYS || code == EPERM; }

// A lack of descriptors, memory or threads says nothing about what was asked, so it must reach the
// caller and never become an answer.
inline bool IsShortage(int code) {
  return code == EMFILE || code == ENFILE || code == ENOMEM || code == EAGAIN;
}

// For after a call whose other failures are answers.
inline void ThrowIfShortage(const char* syscall) {
  if (IsShortage(errno)) throw SystemError{errno, syscall};
}

}  // namespace fsinfo
