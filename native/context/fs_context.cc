#include "context/fs_context.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>

#include "context/abi.h"
#include "os/error.h"

namespace fsinfo {
namespace {

[[noreturn]] void ThrowWithLog(const char* syscall, const Fd& context,
                               const std::string& key = "") {
  const int code = errno;
  throw SystemError{.code = code, .syscall = syscall, .key = key, .log = DrainLog(context)};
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

}  // namespace

// Each read takes one line off the log. The longest quote a path.
ContextLog DrainLog(const Fd& context) {
  ContextLog messages;
  std::array<char, 8192> line{};
  for (;;) {
    const ssize_t length = read(context.get(), line.data(), line.size());
    if (length <= 0) return messages;
    messages.emplace_back(line.data(), length);
  }
}

Fd OpenContext(const std::string& fs_type) {
  const long fd = syscall(abi::kSysFsopen, fs_type.c_str(), abi::kContextCloexec);
  return Fd(static_cast<int>(Check(fd, "fsopen")));
}

Fd PickContext(const Fd& mount) {
  constexpr unsigned kFlags = abi::kContextCloexec | abi::kPickNoAutomount | abi::kPickEmptyPath;
  return Fd(static_cast<int>(Check(syscall(abi::kSysFspick, mount.get(), "", kFlags), "fspick")));
}

ContextLog Configure(const Fd& context, const Setting& setting) {
  if (Fsconfig(context, setting) < 0) ThrowWithLog("fsconfig", context, setting.key);
  return DrainLog(context);
}

Fd MountDetached(const Fd& context, unsigned attributes) {
  const long fd = syscall(abi::kSysFsmount, context.get(), abi::kContextCloexec, attributes);
  if (fd < 0) ThrowWithLog("fsmount", context);
  return Fd(static_cast<int>(fd));
}

}  // namespace fsinfo
