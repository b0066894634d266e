#include "namespaces/visit.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <array>
#include <memory>
#include <new>

#include "os/files.h"
#include "os/syscalls.h"
#include "os/thread.h"

namespace fsinfo {
namespace {

// The descriptors of a visit. The last two are placeholders, which the visitor replaces: a child
// shares our table of descriptors, but not our memory.
struct SetnsFds {
  int proc;  // Our /proc. The namespace may have none, or one that lies.
  int mount_namespace;
  int user_namespace;
  int root;
  int mountinfo;
};

// This and the next make system calls only, as the child of a threaded process must.
bool OpenOnto(int placeholder, int directory, const char* path, int flags) {
  const int fd = openat(directory, path, flags | O_CLOEXEC);
  if (fd < 0) return false;
  const bool placed = dup3(fd, placeholder, O_CLOEXEC) >= 0;
  close(fd);
  return placed;
}

int EnterAndOpen(const SetnsFds& fds) {
  const bool done = setns(fds.mount_namespace, CLONE_NEWNS) == 0 &&
                    OpenOnto(fds.root, fds.proc, "thread-self/root", O_PATH) &&
                    OpenOnto(fds.mountinfo, fds.proc, "thread-self/mountinfo", O_RDONLY);
  return done ? 0 : errno;
}

int ChildMain(void* argument) {
  const SetnsFds& fds = *static_cast<const SetnsFds*>(argument);
  // Or the root of that user namespace could trace us, and so reach our memory and descriptors.
  if (prctl(PR_SET_DUMPABLE, 0) < 0 || setns(fds.user_namespace, CLONE_NEWUSER) < 0) {
    return errno;
  }
  return EnterAndOpen(fds);
}

// The owner of a rootless container has its rights only inside the container's user namespace,
// which no thread may enter. The child sends no SIGCHLD, and so is hidden from libuv.
int RunChild(SetnsFds fds) {
  using Stack = std::array<char, size_t{256} << 10>;
  const std::unique_ptr<Stack> stack(new (std::nothrow) Stack);
  if (!stack) return ENOMEM;
  const pid_t child = clone(ChildMain, stack->data() + stack->size(), CLONE_FILES, &fds);
  int status = 0;
  if (child < 0 || sys::Restarting([&] { return waitpid(child, &status, __WALL); }) < 0) {
    return errno;
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : EINTR;
}

bool IsOtherUserNamespace(const Fd& owner) {
  struct stat theirs {};
  struct stat ours {};
  if (fstat(owner.get(), &theirs) == 0 && stat("/proc/self/ns/user", &ours) == 0) {
    return theirs.st_ino != ours.st_ino;
  }
  ThrowIfShortage("stat");
  return false;
}

}  // namespace

int Visit(const NamespaceFile& target, Visitor visitor, NamespaceFds& out) {
  const Fd owner = visitor == Visitor::kChild ? target.OpenOwner() : Fd();
  if (visitor == Visitor::kChild && !IsOtherUserNamespace(owner)) return EPERM;
  const auto open_proc = [] {
    return Fd(Check(OpenAt(AT_FDCWD, "/proc", O_PATH).release(), "open"));
  };
  const Fd proc = open_proc();
  NamespaceFds opened{.namespace_id = target.id(), .root = open_proc(), .mountinfo = open_proc()};
  const SetnsFds fds{proc.get(), target.fd(), owner.get(), opened.root.get(),
                     opened.mountinfo.get()};

  int code = 0;
  // The child is started from this thread too, so that it inherits a mask of all signals.
  std::thread thread = TryStartThread("fsinfo-visit", [&] {
    if (visitor == Visitor::kChild) {
      code = RunChild(fds);
    } else {
      code = unshare(CLONE_FS) < 0 ? errno : EnterAndOpen(fds);
    }
  });
  if (!thread.joinable()) throw SystemError{EAGAIN, "pthread_create"};
  thread.join();
  if (IsShortage(code)) throw SystemError{code, "setns"};
  if (code == 0) out = std::move(opened);
  return code;
}

}  // namespace fsinfo
