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

// For a path that ends in dots or in a link of /proc, and so does not tell the entry.
DirectoryEntry FindEntry(const Process* process, Fd file) {
  for (int tries = 0; tries < kTriesAmidRenames; tries++) {
    const std::string path = NameOf(process, file);
    // Above the root of another process, ".." would lead out.
    if (!path.starts_with('/') || (path == "/" && process != nullptr)) break;
    if (path == "/") return {std::move(file), ".."};
    try {
      DirectoryEntry entry = OpenEntryBelow(OpenRoot(process, {}), path);
      if (IsSameFile(entry.Open().get(), file.get())) return entry;
    } catch (const SystemError& error) {
      if (IsShortage(error.code)) throw;
    }
  }
  return {std::move(file), ""};
}

}  // namespace

Fd DirectoryEntry::TryOpen() const {
  if (name.empty()) return Duplicate(directory.get());
  return OpenAt(directory.get(), name.c_str(), O_PATH | O_NOFOLLOW);
}

Fd DirectoryEntry::Open() const { return Fd(Check(TryOpen().release(), "open")); }

bool EndsInName(const std::string& path) {
  const std::string name = SplitLastName(path).second;
  return !name.empty() && name != "." && name != "..";
}

DirectoryEntry OpenEntry(const Place& place, bool follow_symlinks) {
  const Process* process = place.scope.process.get();
  Path path = place.file.path;
  const auto by_whole_path = [&] { return FindEntry(process, OpenPath(process, path, {})); };
  for (int links = 0; links <= kMaxSymlinks; links++) {
    while (HasTrailingSlash(path.name) || path.name.ends_with("/.")) {
      path.name.pop_back();
      follow_symlinks = true;
    }
    if (!EndsInName(path.name)) return by_whole_path();
    Path parent = path;
    DirectoryEntry entry;
    std::tie(parent.name, entry.name) = SplitLastName(path.name);
    entry.directory = OpenPath(process, parent, {.automount = true});
    if (!follow_symlinks || !ReadLinkAt(entry.directory.get(), entry.name.c_str())) return entry;

    // The link is read again from its descriptor, since the name may be another file's by now.
    const Fd link = entry.Open();
    const std::optional<std::string> target = ReadLinkAt(link.get(), "");
    if (!target) return entry;
    if (IsInProc(link)) return by_whole_path();
    CheckMayFollow(process, entry.directory, link, true);
    path.name = target->starts_with('/') ? *target : parent.name + "/" + *target;
  }
  throw SystemError{ELOOP, "open"};
}

DirectoryEntry OpenEntryBelow(const Fd& top, const std::string& path) {
  auto [parent, name] = SplitLastName(path);
  return {OpenDirectoryBelow(top, parent), std::move(name)};
}

}  // namespace fsinfo
