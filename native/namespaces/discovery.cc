#include "namespaces/discovery.h"

#include <fcntl.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "mounts/table.h"
#include "os/files.h"

namespace fsinfo {
namespace {

// Linux 6.12
struct NamespaceInfo {
  uint32_t size;
  uint32_t mount_count;
  uint64_t id;
};
constexpr unsigned long kGetNext = _IOR(0xb7, 11, NamespaceInfo);
constexpr unsigned long kGetPrevious = _IOR(0xb7, 12, NamespaceInfo);

using ByInode = std::map<uint64_t, KnownNamespace>;

// Goes through the kernel's own list, as far as we are let, and returns the first that `accept`s.
template <typename Accept>
std::optional<NamespaceFile> WalkFromOwn(Accept accept) {
  for (const unsigned long direction : {kGetNext, kGetPrevious}) {
    for (NamespaceFile current = NamespaceFile::Own();;) {
      if (accept(current)) return current;
      NamespaceInfo info{};
      Fd next(ioctl(current.fd(), direction, &info));
      if (!next) {
        ThrowIfShortage("ioctl");
        break;
      }
      current = NamespaceFile(std::move(next));
    }
  }
  return std::nullopt;
}

// The entry for a name such as `mnt:[4026531841]`; null for any other name.
KnownNamespace* EntryFor(std::string_view name, ByInode& found) {
  constexpr std::string_view kPrefix = "mnt:[";
  if (!name.starts_with(kPrefix)) return nullptr;
  uint64_t inode = 0;
  std::from_chars(name.data() + kPrefix.size(), name.data() + name.size(), inode);
  found[inode].inode = inode;
  return &found[inode];
}

void AddThoseOfProcesses(ByInode& found) {
  for (const pid_t pid : ListProcesses()) {
    const std::string path = "/proc/" + std::to_string(pid) + "/ns/mnt";
    KnownNamespace* known = EntryFor(ReadLinkAt(AT_FDCWD, path.c_str()).value_or(""), found);
    if (known == nullptr) continue;  // It has exited, or is not ours to inspect.
    known->pids.push_back(pid);
    if (known->path.empty()) known->path = path;
    if (Fd file = known->id == 0 ? OpenAt(AT_FDCWD, path.c_str(), O_RDONLY) : Fd()) {
      const NamespaceFile opened(std::move(file));
      if (opened.inode() == known->inode) known->id = opened.id();
    }
  }
}

// These are not opened, since the way to them may lead over a hung mount.
void AddThoseBoundOnFiles(ByInode& found, bool use_statmount) {
  const MountFilter filter{.types = {{.names = {"nsfs"}}}};
  const MountList mounts = WithView({.process = nullptr, .use_statmount = use_statmount},
                                    [&](const View& view) { return ReadSelected(view, filter); });
  for (size_t i = 0; i < mounts.size(); i++) {
    const MountText text = mounts.TextOf(i);
    KnownNamespace* known = EntryFor(text[MountRecord::kRoot], found);
    if (known != nullptr && known->path.empty()) known->path = text[MountRecord::kMountPoint];
  }
}

bool IsSame(const KnownNamespace& known, uint64_t inode, uint64_t id) {
  return known.inode == inode && (known.id == 0 || id == 0 || known.id == id);
}

// Gives nothing if the path now leads nowhere, or to something else.
std::optional<NamespaceFile> TryPath(const std::string& path, const KnownNamespace& known) {
  try {
    NamespaceFile file = NamespaceFile::FromPath(path);
    if (IsSame(known, file.inode(), file.id())) return file;
  } catch (const SystemError& error) {
    if (IsShortage(error.code)) throw;
  }
  return std::nullopt;
}

}  // namespace

std::vector<KnownNamespace> DiscoverNamespaces(bool use_statmount) {
  ByInode found;
  WalkFromOwn([&](const NamespaceFile& file) {
    found[file.inode()] = {.inode = file.inode(), .id = file.id(), .path = {}};
    return false;
  });
  AddThoseOfProcesses(found);
  AddThoseBoundOnFiles(found, use_statmount);

  std::vector<KnownNamespace> list;
  list.reserve(found.size());
  for (auto& [inode, known] : found) list.push_back(std::move(known));
  return list;
}

NamespaceFile Reopen(const KnownNamespace& known, bool use_statmount) {
  std::optional<NamespaceFile> file = TryPath(known.path, known);
  if (!file) {
    file = WalkFromOwn([&](const auto& other) { return IsSame(known, other.inode(), other.id()); });
  }
  // The process that we find in it may exit before we get there, and then another has a new path. A
  // namespace of short-lived processes could keep that up for ever, hence the limit.
  constexpr int kMostPaths = 3;
  std::string tried = known.path;
  for (int paths = 0; !file && paths < kMostPaths; paths++) {
    const std::vector<KnownNamespace> all = DiscoverNamespaces(use_statmount);
    const auto now = std::ranges::find_if(
        all, [&](const auto& other) { return IsSame(known, other.inode, other.id); });
    if (now == all.end()) {
      if (!OpenAt(AT_FDCWD, known.path.c_str(), O_PATH) && errno == EACCES) break;
      throw SystemError{ESTALE, "setns", "the mount namespace has gone"};
    }
    if (now->path == tried) break;
    tried = now->path;
    file = TryPath(tried, known);
  }
  if (file) return std::move(*file);
  throw SystemError{EACCES, "open",
                    "the mount namespace's file is covered, or we have no permission to open it"};
}

}  // namespace fsinfo
