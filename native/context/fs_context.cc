#include "context/fs_context.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <utility>

#include "context/abi.h"
#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

// Each read takes one line off the log. The longest quote a path.
std::vector<std::string> DrainLog(const Fd& context) {
  std::vector<std::string> messages;
  std::array<char, 8192> line{};
  for (;;) {
    const ssize_t length = read(context.get(), line.data(), line.size());
    if (length <= 0) return messages;
    messages.emplace_back(line.data(), length);
  }
}

Outcome Conclude(long result, const char* syscall, const Fd& context) {
  const int code = result < 0 ? errno : 0;
  return {code, syscall, DrainLog(context)};
}

long Fsconfig(const Fd& context, const Setting& setting) {
  const char* key = setting.key.c_str();
  const char* value = setting.value.c_str();
  const auto call = [&](const char* name, const char* data, long extra) {
    return syscall(abi::kSysFsconfig, context.get(), setting.command, name, data, extra);
  };
  switch (setting.command) {
    case abi::kSetFlag:
      return call(key, nullptr, 0);
    case abi::kSetString:
      return call(key, value, 0);
    case abi::kSetBinary:
      return call(key, value, std::ssize(setting.value));
    case abi::kSetPath:
      return call(key, value, AT_FDCWD);
    case abi::kSetFd:
      return call(key, nullptr, setting.fd.get());
    default:
      return call(nullptr, nullptr, 0);
  }
}

bool IsDirectory(int fd) {
  struct stat status {};
  return fstat(fd, &status) == 0 && S_ISDIR(status.st_mode);
}

}  // namespace

Outcome FsContext::Open(const std::string& fs_type) {
  return Adopt(syscall(abi::kSysFsopen, fs_type.c_str(), abi::kContextCloexec), "fsopen");
}

Outcome FsContext::Pick(const Place& mount_point) {
  const int directory = mount_point.fd ? mount_point.fd.get() : AT_FDCWD;
  const unsigned flags =
      abi::kContextCloexec | abi::kPickNoAutomount | (mount_point.fd ? abi::kPickEmptyPath : 0);
  return Adopt(syscall(abi::kSysFspick, directory, mount_point.path.c_str(), flags), "fspick");
}

Outcome FsContext::Configure(const Setting& setting) {
  const auto context = Borrow("fsconfig");
  return Conclude(Fsconfig(*context, setting), "fsconfig", *context);
}

Outcome FsContext::Mount(const Place& target, unsigned attributes) {
  // The look-up goes first. It is what can hang, and nobody may be waiting when it ends; and a
  // context yields only one mount, which a misspelt path should not use up.
  const Fd opened = target.fd ? Fd() : OpenAt(AT_FDCWD, target.path.c_str(), O_PATH);
  const int place = target.fd ? target.fd.get() : opened.get();
  if (place < 0) return {errno, "open"};

  const auto context = Borrow("fsmount");
  const Fd mount(static_cast<int>(
      syscall(abi::kSysFsmount, context->get(), abi::kContextCloexec, attributes)));
  if (!mount) return Conclude(-1, "fsmount", *context);

  const long moved = syscall(abi::kSysMoveMount, mount.get(), "", place, "",
                             abi::kMoveFromEmptyPath | abi::kMoveToEmptyPath);
  Outcome outcome = Conclude(moved, "move_mount", *context);
  // move_mount has only EINVAL for this.
  if (outcome.code == EINVAL && !IsDirectory(place)) outcome.code = ENOTDIR;
  return outcome;
}

void FsContext::Abandon() {
  const std::lock_guard lock(mutex_);
  abandoned_ = true;
}

void FsContext::Close() {
  std::shared_ptr<const Fd> released;  // Closed after the lock is.
  const std::lock_guard lock(mutex_);
  abandoned_ = true;
  released.swap(fd_);
}

Outcome FsContext::Adopt(long result, const char* syscall) {
  if (result < 0) return {errno, syscall};
  Fd fd(static_cast<int>(result));
  const std::lock_guard lock(mutex_);
  if (!abandoned_) fd_ = std::make_shared<const Fd>(std::move(fd));
  return {0, syscall};
}

std::shared_ptr<const Fd> FsContext::Borrow(const char* syscall) {
  const std::lock_guard lock(mutex_);
  if (abandoned_ || !fd_) throw SystemError{ECANCELED, syscall};
  return fd_;
}

}  // namespace fsinfo
