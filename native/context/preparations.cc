#include "context/preparations.h"

#include <fcntl.h>
#include <grp.h>
#include <linux/memfd.h>
#include <pwd.h>
#include <sys/syscall.h>

#include <array>
#include <climits>
#include <cstdlib>
#include <vector>

#include "os/error.h"

namespace fsinfo {
namespace {

// Calls getpwnam_r or getgrnam_r with more room until the entry fits.
template <typename Entry, typename Id, typename LookUp>
std::optional<uint32_t> FindId(LookUp look_up, Id Entry::*id, const std::string& name) {
  for (std::vector<char> room(4096);; room.resize(room.size() * 2)) {
    Entry entry{};
    Entry* found = nullptr;
    const int code = look_up(name.c_str(), &entry, room.data(), room.size(), &found);
    if (found != nullptr) return entry.*id;
    if (code == 0 || code == ENOENT || code == ESRCH) return std::nullopt;
    if (code != ERANGE) throw SystemError{code, "getent"};
  }
}

// The text of a link in /proc may name another file than the link leads to, or none.
std::optional<std::string> RealPathOf(const std::string& path, const struct stat& file) {
  std::array<char, PATH_MAX> real;
  struct stat found {};
  if (realpath(path.c_str(), real.data()) == nullptr || stat(real.data(), &found) < 0) {
    ThrowIfShortage("realpath");
    return std::nullopt;
  }
  if (found.st_dev != file.st_dev || found.st_ino != file.st_ino) return std::nullopt;
  return real.data();
}

}  // namespace

std::optional<FoundFile> FindFile(const Path& path) {
  const FixedPath fixed(nullptr, path);
  struct stat status {};
  if (fstatat(fixed.directory(), fixed.name().c_str(), &status, 0) < 0) {
    if (errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG) return std::nullopt;
    throw SystemError{errno, "stat"};
  }
  const std::optional<std::string> real = RealPathOf(fixed.Whole(), status);
  if (!real && path.is_relative()) {
    throw SystemError{ENOENT, "realpath", "no absolute path leads to it"};
  }
  return FoundFile{real.value_or(path.name), status.st_mode};
}

std::optional<uint32_t> FindUser(const std::string& name) {
  return FindId(getpwnam_r, &passwd::pw_uid, name);
}

std::optional<uint32_t> FindGroup(const std::string& name) {
  return FindId(getgrnam_r, &group::gr_gid, name);
}

Fd MakeHelperLog(size_t size) {
  constexpr int kAddSeals = 1033;
  constexpr int kSealGrow = 4;
  const long fd = syscall(SYS_memfd_create, "fsinfo-helper", MFD_CLOEXEC | MFD_ALLOW_SEALING);
  Fd log(static_cast<int>(Check(fd, "memfd_create")));
  Check(ftruncate(log.get(), static_cast<off_t>(size)), "ftruncate");
  Check(fcntl(log.get(), kAddSeals, kSealGrow), "fcntl");
  return log;
}

}  // namespace fsinfo
