#include "context/entry.h"

#include <fcntl.h>

#include <utility>

#include "os/error.h"
#include "os/files.h"
#include "path/identity.h"
#include "path/links.h"
#include "path/resolve.h"

namespace fsinfo {
namespace {

// The first half ends in a slash, or is ".".
std::pair<std::string, std::string> SplitLastName(const std::string& path) {
  const size_t start = path.rfind('/') + 1;
  return {start == 0 ? "." : path.substr(0, start), path.substr(start)};
}

DirectoryEntry EntryIn(Fd directory, std::string name) {
  DirectoryEntry entry{std::move(directory), std::move(name), Fd()};
  entry.file = entry.Reopen();
  // NFS refuses to open a stale root, which umount2 takes all the same.
  if (!entry.file && errno != ESTALE) throw SystemError{errno, "open"};
  return entry;
}

// For a path that ends in a dot or in a link of /proc, and so does not tell the entry.
DirectoryEntry FindEntry(const Process* process, Fd file) {
  for (int tries = 0; tries < kTriesAmidRenames; tries++) {
    const std::string path = NameOf(process, file);
    // Above the root of another process, ".." would lead out.
    if (!path.starts_with('/') || (path == "/" && process != nullptr)) break;
    if (path == "/") return EntryIn(std::move(file), "..");
    try {
      DirectoryEntry entry = OpenEntryBelow(OpenRoot(process, {}), path);
      if (entry.file && IsSameFile(entry.file.get(), file.get())) return entry;
    } catch (const SystemError& error) {
      if (IsShortage(error.code)) throw;
    }
  }
  return EntryIn(std::move(file), "");
}

}  // namespace

Fd DirectoryEntry::Reopen() const {
  if (name.empty()) return Duplicate(directory.get());
  return OpenAt(directory.get(), name.c_str(), O_PATH | O_NOFOLLOW);
}

DirectoryEntry OpenEntry(const Place& place, bool follow_symlinks) {
  const Process* process = place.scope.process.get();
  Path path = place.file.path;
  for (int links = 0; links <= kMaxSymlinks; links++) {
    if (HasTrailingSlash(path.name)) {
      path.name.erase(path.name.find_last_not_of('/') + 1);
      follow_symlinks = true;
    }
    Path parent = path;
    std::string name;
    std::tie(parent.name, name) = SplitLastName(path.name);
    const auto by_whole_path = [&] { return FindEntry(process, OpenPath(process, path, {})); };
    if (name.empty() || name == "." || name == "..") return by_whole_path();

    DirectoryEntry entry = EntryIn(OpenPath(process, parent, {.automount = true}), name);
    const auto target = follow_symlinks ? ReadLinkAt(entry.file.get(), "") : std::nullopt;
    if (!target) return entry;
    if (IsInProc(entry.file)) return by_whole_path();
    CheckMayFollow(process, entry.directory, entry.file, true);
    path.name = target->starts_with('/') ? *target : parent.name + "/" + *target;
  }
  throw SystemError{ELOOP, "open"};
}

DirectoryEntry OpenEntryBelow(const Fd& top, const std::string& path) {
  const auto [parent, name] = SplitLastName(path);
  return EntryIn(OpenDirectoryBelow(top, parent), name);
}

}  // namespace fsinfo
