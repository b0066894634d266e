#include "watch/followed_file.h"

#include <fcntl.h>
#include <sys/inotify.h>
#include <sys/stat.h>

#include <array>

#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

bool IsMissing(int code) { return code == ENOENT || code == ENOTDIR; }

}  // namespace

FollowedFile::FollowedFile(std::string path)
    : path_(std::move(path)),
      inotify_(Check(inotify_init1(IN_CLOEXEC | IN_NONBLOCK), "inotify_init")) {}

std::optional<std::string> FollowedFile::ReadIfChanged() {
  std::array<char, 4096> events;
  while (read(inotify_.get(), events.data(), events.size()) > 0) continue;

  // Until it stays put: the next directory down can appear just before its parent is watched.
  for (int nearest; (nearest = WatchNearestDirectory()) != watch_; watch_ = nearest) {
    if (watch_ >= 0) inotify_rm_watch(inotify_.get(), watch_);
  }

  std::string contents = Read();
  if (contents == contents_) return std::nullopt;
  return contents_ = std::move(contents);
}

int FollowedFile::WatchNearestDirectory() const {
  constexpr uint32_t kEvents = IN_CREATE | IN_DELETE | IN_MOVE | IN_CLOSE_WRITE | IN_MOVE_SELF;
  for (size_t slash = path_.rfind('/');; slash = path_.rfind('/', slash - 1)) {
    const std::string directory = path_.substr(0, slash + 1);
    const int watch = inotify_add_watch(inotify_.get(), directory.c_str(), kEvents | IN_ONLYDIR);
    if (watch >= 0) return watch;
    if (!IsMissing(errno) || slash == 0) {
      throw SystemError{errno, "inotify_add_watch", "cannot watch " + directory};
    }
  }
}

std::string FollowedFile::Read() const {
  const Fd file = OpenAt(AT_FDCWD, path_.c_str(), O_RDONLY | O_NONBLOCK);
  if (!file && IsMissing(errno)) return {};
  // LIBMOUNT_UTAB=/dev/null is the usual way to turn utab off.
  struct stat status {};
  if (file && fstat(file.get(), &status) == 0 && !S_ISREG(status.st_mode)) return {};
  std::optional<std::string> contents = ReadAll(file);
  if (!contents) throw SystemError{errno, "read", "cannot read " + path_};
  return std::move(*contents);
}

}  // namespace fsinfo
