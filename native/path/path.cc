#include "path/path.h"

#include <sys/syscall.h>

#include <array>
#include <climits>

#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

constexpr const char* kNameless = "(unreachable)";  // As getcwd(2) starts such a name.

// Opening "." would ask its filesystem for permission, which can hang.
Fd OpenWorkingDirectory(const Process* process) {
  if (process != nullptr) return process->Open("cwd", O_PATH);
  Fd directory = OpenOwnProcFile("cwd", O_PATH);
  if (!directory) directory = OpenAt(AT_FDCWD, ".", O_PATH);
  Check(directory.get(), "open");
  return directory;
}

// The descriptor's own name is the better witness: there may have been a chdir since it was opened.
bool HasName(const Process* process, const Fd& directory, const std::string& name) {
  const auto path = name.starts_with('/') ? PathOfDescriptor(directory.get()) : std::nullopt;
  if (!path) return WorkingDirectory(process) == name;
  return (process == nullptr ? *path : InsideRoot(*process, *path)) == name;
}

}  // namespace

std::string WorkingDirectory(const Process* process) {
  if (process != nullptr) return InsideRoot(*process, process->ReadLink("cwd"));
  // The C library's would climb the tree for a long name, and ask each filesystem on the way.
  std::array<char, PATH_MAX> name;
  const long size = syscall(SYS_getcwd, name.data(), name.size());
  if (size > 0) return {name.data(), static_cast<size_t>(size) - 1};
  ThrowIfShortage("getcwd");
  return kNameless;
}

std::string InsideRoot(const Process& process, const std::string& path) {
  return PathBelow(process.ReadLink("root"), path).value_or(kNameless);
}

FixedPath::FixedPath(const Process* process, const Path& path) : name_(path.name) {
  if (!path.is_relative() || name_.empty() || (process == nullptr && path.base.empty())) return;
  Fd current = OpenWorkingDirectory(process);
  if (path.base.empty() || HasName(process, current, path.base)) {
    start_ = std::move(current);
  } else if (path.base.starts_with('/')) {
    name_ = path.base + "/" + name_;
  } else {
    throw SystemError{ENOENT, "open", "no path leads back to the working directory of the call"};
  }
}

std::string FixedPath::Whole() const {
  const bool through_proc = start_ && PathOfDescriptor(start_.get());
  return through_proc ? NameInProc(start_.get()) + "/" + name_ : name_;
}

}  // namespace fsinfo
