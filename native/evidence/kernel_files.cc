#include "evidence/kernel_files.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <memory>

#include "os/fd.h"

namespace fsinfo {

std::optional<std::string> ReadKernelFile(const std::string& path) {
  const Fd file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) return {};
  std::string text;
  std::array<char, 4096> chunk{};
  for (;;) {
    const ssize_t length = read(file.get(), chunk.data(), chunk.size());
    if (length < 0) return {};
    if (length == 0) return text;
    text.append(chunk.data(), length);
  }
}

std::optional<std::string> LinkedName(const std::string& path) {
  std::string target(PATH_MAX, '\0');
  const ssize_t length = readlink(path.c_str(), target.data(), target.size());
  if (length < 0) return {};
  target.resize(length);
  return target.substr(target.rfind('/') + 1);
}

std::optional<std::string> OnlyEntry(const std::string& path) {
  const std::unique_ptr<DIR, int (*)(DIR*)> directory(opendir(path.c_str()), closedir);
  if (!directory) return {};
  std::optional<std::string> name;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream.
  while (const dirent* entry = readdir(directory.get())) {
    if (entry->d_name[0] == '.') continue;
    if (name) return {};
    name = entry->d_name;
  }
  return name;
}

}  // namespace fsinfo
