#include "os/files.h"

#include <fcntl.h>

#include <array>
#include <climits>

#include "os/error.h"
#include "os/syscalls.h"

namespace fsinfo {

Fd OpenAt(int directory, const char* path, int flags) {
  Fd file(sys::Restarting([&] { return openat(directory, path, flags | O_CLOEXEC); }));
  if (!file) ThrowIfShortage("open");
  return file;
}

Fd Duplicate(int fd) { return Fd(Check(fcntl(fd, F_DUPFD_CLOEXEC, 3), "fcntl")); }

Fd OpenCachedAt(int directory, const char* path, int flags, uint64_t resolve) {
  const abi::OpenHow how{.flags = static_cast<uint64_t>(flags | O_PATH | O_CLOEXEC),
                         .resolve = resolve | abi::kResolveCached};
  return Fd(static_cast<int>(syscall(abi::kSysOpenat2, directory, path, &how, sizeof how)));
}

Fd OpenOwnProcFile(const std::string& name, int flags) {
  Fd file = OpenAt(AT_FDCWD, ("/proc/thread-self/" + name).c_str(), flags);
  if (file || errno != ENOENT) return file;
  // thread-self came with Linux 3.17, and lacks some files, such as mountstats.
  return OpenAt(AT_FDCWD, ("/proc/self/" + name).c_str(), flags);
}

std::optional<std::string> ReadAll(const Fd& file) {
  if (!file) return std::nullopt;
  std::string contents;
  std::array<char, 4096> chunk;
  for (;;) {
    const ssize_t size =
        sys::Restarting([&] { return read(file.get(), chunk.data(), chunk.size()); });
    if (size < 0) {
      ThrowIfShortage("read");
      return std::nullopt;
    }
    if (size == 0) return contents;
    contents.append(chunk.data(), size);
  }
}

std::optional<std::string> ReadLinkAt(int directory, const char* path) {
  std::array<char, PATH_MAX> target;
  const ssize_t size =
      sys::Restarting([&] { return readlinkat(directory, path, target.data(), target.size()); });
  if (size >= 0) return std::string(target.data(), size);
  ThrowIfShortage("readlink");
  return std::nullopt;
}

std::string NameInProc(int fd) { return "/proc/thread-self/fd/" + std::to_string(fd); }

std::optional<std::string> PathOfDescriptor(int fd) {
  return ReadLinkAt(AT_FDCWD, NameInProc(fd).c_str());
}

std::optional<std::string> PathBelow(const std::string& root, const std::string& path) {
  if (root == "/") return path;
  if (root == path) return "/";
  if (!path.starts_with(root + "/")) return std::nullopt;
  return path.substr(root.size());
}

}  // namespace fsinfo
