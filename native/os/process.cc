#include "os/process.h"

#include <dirent.h>
#include <fcntl.h>

#include <charconv>
#include <csignal>
#include <map>
#include <mutex>

#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

bool IsDenial(int code) { return code == EACCES || code == EPERM; }

SystemError NoSuchProcess(pid_t pid, const char* syscall) {
  return {ESRCH, syscall, "no process has the PID " + std::to_string(pid)};
}

// The /proc of another PID namespace would show other processes under our numbers.
void CheckProcIsOurs() {
  if (ReadLinkAt(AT_FDCWD, "/proc/self") != std::to_string(getpid())) {
    throw SystemError{ENOENT, "open",
                      "looking at other processes needs the /proc of this PID namespace"};
  }
}

Fd OpenProcessDirectory(pid_t pid) {
  CheckProcIsOurs();
  const std::string path = "/proc/" + std::to_string(pid);
  Fd directory = OpenAt(AT_FDCWD, path.c_str(), O_PATH | O_DIRECTORY);
  if (directory) return directory;
  if (errno != ENOENT && !IsDenial(errno)) throw SystemError{errno, "open"};
  if (kill(pid, 0) < 0 && errno == ESRCH) throw NoSuchProcess(pid, "open");
  throw SystemError{EACCES, "open", "no permission to see " + path};  // hidepid
}

}  // namespace

std::shared_ptr<const Process> Process::Pin(pid_t pid) {
  struct Pinned {
    std::mutex mutex;
    std::map<pid_t, std::weak_ptr<const Process>> processes;
  };
  static Pinned* const pinned = new Pinned;  // Never destroyed: workers may outlive main().

  const std::lock_guard lock(pinned->mutex);
  std::erase_if(pinned->processes, [](const auto& entry) { return entry.second.expired(); });
  std::shared_ptr<const Process> process = pinned->processes[pid].lock();
  if (!process || faccessat(process->directory_.get(), "stat", F_OK, 0) < 0) {
    process = std::make_shared<const Process>(pid, OpenProcessDirectory(pid));
    pinned->processes[pid] = process;
  }
  return process;
}

Fd Process::Open(const char* name, int flags) const {
  Fd file = OpenAt(directory_.get(), name, flags);
  if (!file) Fail(errno, "open", name);
  return file;
}

Fd Process::OpenIfPermitted(const char* name, int flags) const {
  Fd file = OpenAt(directory_.get(), name, flags);
  if (!file && !IsDenial(errno)) Fail(errno, "open", name);
  return file;
}

std::string Process::ReadLink(const char* name) const {
  std::optional<std::string> target = ReadLinkAt(directory_.get(), name);
  if (!target) Fail(errno, "readlink", name);
  return *target;
}

void Process::Fail(int code, const char* syscall, const char* name) const {
  // A zombie has no root (ENOENT) and no mountinfo (EINVAL).
  if (code == ENOENT || code == ESRCH || code == EINVAL) throw NoSuchProcess(pid_, syscall);
  if (!IsDenial(code)) throw SystemError{code, syscall};
  throw SystemError{code, syscall,
                    "no permission to read /proc/" + std::to_string(pid_) + "/" + name};
}

std::vector<pid_t> ListProcesses() {
  CheckProcIsOurs();
  const std::unique_ptr<DIR, int (*)(DIR*)> proc(opendir("/proc"), closedir);
  if (!proc) throw SystemError{errno, "opendir"};
  std::vector<pid_t> pids;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream
  while (const dirent* entry = readdir(proc.get())) {
    const std::string_view name = entry->d_name;
    pid_t pid = 0;
    std::from_chars(name.data(), name.data() + name.size(), pid);
    if (pid > 0) pids.push_back(pid);
  }
  return pids;
}

}  // namespace fsinfo
