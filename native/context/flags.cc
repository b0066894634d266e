#include "context/flags.h"

#include <fcntl.h>
#include <sys/mount.h>

#include <set>
#include <string>

#include "context/abi.h"
#include "context/entry.h"
#include "context/offered.h"
#include "context/open_mount.h"
#include "os/files.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

void SetAttributes(const MountNamespace& space, const Fd& mount, bool recursive,
                   const abi::MountAttr& attributes) {
  const unsigned flags = AT_EMPTY_PATH | (recursive ? abi::kAtRecursive : 0);
  const int code = space.Try([&] {
    return syscall(abi::kSysMountSetattr, mount.get(), "", flags, &attributes, sizeof attributes);
  });
  if (code != 0) throw SystemError{code, "mount_setattr"};
}

void CallMount(const MountNamespace& space, const Fd& mount, unsigned long flags) {
  const int code = space.TryOn(
      mount, "", [&](const char* path) { return ::mount(nullptr, path, nullptr, flags, nullptr); });
  if (code != 0) throw SystemError{code, "mount"};
}

// A mount that mount(2) is to change, and the flags that it has.
struct Due {
  Fd root;
  uint32_t attributes;
};

// Gives nothing if the path leads to another mount, or nowhere. Unlike a query's OpenMountRoot it
// starts at the top of the tree, which may have no path of its own.
Fd OpenRootBelow(const Fd& top, const std::string& path, uint32_t id) {
  try {
    Fd root = OpenEntryBelow(top, path).Open();
    return MountIdOf(root.get()) == id ? std::move(root) : Fd();
  } catch (const SystemError& error) {
    // A cover may have nothing, or anything, under these names.
    if (error.code != ENOENT && error.code != ENOTDIR && error.code != ELOOP) throw;
    return {};
  }
}

// The top is always among them: it is what finds a lack of privilege, or of a mount point.
std::vector<Due> OpenAllDue(const Scope& scope, const Fd& top, const FlagChange& change) {
  std::vector<Due> due;
  due.push_back({Duplicate(top.get()), DescribeMount(scope, top)[0].attributes});
  if (!change.recursive) return due;

  std::set<uint32_t> opened;
  std::string missed;
  for (int tries = 0; tries < kTriesAmidRenames; tries++) {
    const MountList tree = ReadSubtree(scope, top);
    const auto path_of = [&](size_t i) {
      return std::string(tree.TextOf(i, MountRecord::kMountPoint));
    };
    missed.clear();
    for (size_t i = 1; i < tree.size(); i++) {
      const MountRecord& mount = tree[i];
      if (opened.contains(mount.id) || Applied({change}, mount.attributes) == mount.attributes)
        continue;
      const std::string path = PathBelow(path_of(0), path_of(i)).value_or("/");
      Fd root = path == "/" ? Fd() : OpenRootBelow(top, path, mount.id);
      if (!root) {
        missed = path;
        continue;
      }
      opened.insert(mount.id);
      due.push_back({std::move(root), mount.attributes});
    }
    if (missed.empty()) return due;
  }
  throw SystemError{ENOSYS, "mount_setattr",
                    "the mount on '" + missed +
                        "' within the tree is covered, and only mount_setattr (Linux 5.12) can "
                        "change its flags"};
}

// Changes all of them or none. mount(2) takes one at a time, and clears the flags that it is not
// given, so it is given those that stay, the locked ones among them.
void ChangeOneByOne(const MountNamespace& space, const Fd& top, const FlagChange& change) {
  const std::vector<Due> due = OpenAllDue(space.scope(), top, change);
  const auto remount = [&](const Due& mount, uint32_t attributes) {
    CallMount(space, mount.root, MS_REMOUNT | MS_BIND | ToMountFlags(attributes));
  };
  size_t done = 0;
  try {
    for (; done < due.size(); done++) remount(due[done], Applied({change}, due[done].attributes));
  } catch (const SystemError&) {
    while (done-- > 0) remount(due[done], due[done].attributes);
    throw;
  }
}

}  // namespace

void ChangeFlags(const MountNamespace& space, const Fd& mount,
                 const std::vector<FlagChange>& changes) {
  for (const FlagChange& change : changes) {
    if (AreOffered({abi::kSysMountSetattr})) {
      SetAttributes(space, mount, change.recursive,
                    {.attr_set = change.set, .attr_clr = change.clear});
    } else {
      ChangeOneByOne(space, mount, change);
    }
  }
}

void ChangePropagation(const MountNamespace& space, const Fd& mount,
                       const std::vector<uint32_t>& changes) {
  for (const uint32_t change : changes) {
    if (AreOffered({abi::kSysMountSetattr})) {
      SetAttributes(space, mount, (change & MS_REC) != 0,
                    {.propagation = change & ~uint32_t{MS_REC}});
    } else {
      CallMount(space, mount, change);
    }
  }
}

void WithFlags(const MountNamespace& space, const Fd& mount, uint32_t attributes,
               const std::vector<FlagChange>& changes, const std::function<void()>& work) {
  try {
    ChangeFlags(space, mount, changes);
    work();
  } catch (...) {
    const uint32_t differing = attributes ^ Applied(changes, attributes);
    const uint32_t restored = differing | abi::kAttrAtimeMask;
    if (differing != 0)
      ChangeFlags(space, mount, {{.set = attributes & restored, .clear = restored}});
    throw;
  }
}

uint32_t Applied(const std::vector<FlagChange>& changes, uint32_t attributes) {
  for (const FlagChange& change : changes) attributes = (attributes & ~change.clear) | change.set;
  return attributes;
}

void MapIds(const Fd& mount, const Fd& user_namespace, bool recursive) {
  try {
    const auto fd = static_cast<uint64_t>(user_namespace.get());
    SetAttributes(MountNamespace({}), mount, recursive,
                  {.attr_set = abi::kAttrIdmap, .userns_fd = fd});
  } catch (SystemError& error) {
    if (error.code == EINVAL) {
      error.reason = "a filesystem here cannot be ID-mapped, or the namespace has no maps yet";
    } else if (error.code == EPERM) {
      error.reason =
          "the source is ID-mapped already, the namespace is the initial one, or the caller lacks "
          "CAP_SYS_ADMIN over that or over the filesystem";
    }
    throw;
  }
}

unsigned long ToMountFlags(uint32_t attributes) {
  // The first four bits are the same in both.
  unsigned long flags = attributes & (MS_RDONLY | MS_NOSUID | MS_NODEV | MS_NOEXEC);
  if (attributes & abi::kAttrNodiratime) flags |= MS_NODIRATIME;
  if (attributes & abi::kAttrNosymfollow) flags |= abi::kMsNosymfollow;
  if (attributes & abi::kAttrStrictatime) return flags | MS_STRICTATIME;
  return flags | (attributes & abi::kAttrNoatime ? MS_NOATIME : MS_RELATIME);
}

}  // namespace fsinfo
