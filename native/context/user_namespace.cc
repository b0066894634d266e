#include "context/user_namespace.h"

#include <fcntl.h>
#include <linux/nsfs.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/vfs.h>
#include <sys/wait.h>

#include <csignal>
#include <vector>

#include "context/own_thread.h"
#include "os/files.h"
#include "os/process.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

// A fork would copy our page tables, and stall every thread meanwhile. ThreadSanitizer takes each
// clone for one.
#ifdef __SANITIZE_THREAD__
constexpr int kSharedWithChild = CLONE_FILES;
#else
constexpr int kSharedWithChild = CLONE_FILES | CLONE_VM;
#endif

// It runs in our memory, so it makes system calls only, and none that can set errno.
__attribute__((no_sanitize("address"))) int WaitToBeKilled(void* parent) {
  syscall(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0);
  while (syscall(SYS_getppid) == *static_cast<const pid_t*>(parent)) {
    syscall(SYS_ppoll, nullptr, 0, nullptr, nullptr, 0);
  }
  return 0;
}

// Only a new process can create a user namespace. It sends no SIGCHLD, and so is hidden from libuv.
class UserNamespaceChild {
 public:
  UserNamespaceChild()
      : pid_(clone(WaitToBeKilled, stack_.data() + stack_.size(), CLONE_NEWUSER | kSharedWithChild,
                   &parent_)) {
    if (pid_ >= 0) return;
    const bool forbidden = errno == EPERM || errno == ENOSPC || errno == EINVAL;
    throw SystemError{errno, "clone", forbidden ? "no user namespace may be made here" : ""};
  }
  UserNamespaceChild(const UserNamespaceChild&) = delete;
  UserNamespaceChild& operator=(const UserNamespaceChild&) = delete;
  ~UserNamespaceChild() {
    kill(pid_, SIGKILL);
    sys::Restarting([&] { return waitpid(pid_, nullptr, __WALL); });
  }

  pid_t pid() const { return pid_; }

 private:
  std::vector<char> stack_ = std::vector<char>(size_t{256} << 10);
  pid_t parent_ = getpid();
  pid_t pid_;
};

void WriteMap(const Process& process, const std::string& name, const std::string& map) {
  const Fd file = process.Open(name.c_str(), O_WRONLY);
  if (write(file.get(), map.data(), map.size()) >= 0) return;
  const int code = errno;
  if (code != EINVAL && code != EPERM) throw SystemError{code, "write"};
  throw SystemError{code, "write",
                    "the " + name +
                        (code == EINVAL ? " has ranges that overlap, or too many"
                                        : " has IDs that are not the caller's to map")};
}

}  // namespace

Fd MakeUserNamespace(const std::string& uid_map, const std::string& gid_map) {
  Fd made;
  RunOnOwnThread([&] {  // The child inherits a mask of all signals.
    const UserNamespaceChild child;
    const auto process = Process::Pin(child.pid());
    WriteMap(*process, "uid_map", uid_map);
    WriteMap(*process, "gid_map", gid_map);
    made = process->Open("ns/user", O_RDONLY);
  });
  return made;
}

Fd OpenUserNamespace(const PathOrFd& file) {
  constexpr long kNsfsMagic = 0x6e736673;
  const Fd place = Open(nullptr, file);
  struct statfs status {};
  Check(fstatfs(place.get(), &status), "fstatfs");
  if (static_cast<long>(status.f_type) == kNsfsMagic) {
    Fd opened(Check(OpenAt(AT_FDCWD, LinkTo(place).c_str(), O_RDONLY).release(), "open"));
    if (ioctl(opened.get(), NS_GET_NSTYPE) == CLONE_NEWUSER) return opened;
  }
  throw SystemError{EINVAL, "open", "the idmap is not a user namespace, such as /proc/PID/ns/user"};
}

}  // namespace fsinfo
