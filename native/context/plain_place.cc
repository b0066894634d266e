#include "context/plain_place.h"

#include <fcntl.h>

#include <chrono>
#include <mutex>

#include "context/open_mount.h"
#include "context/unmount.h"
#include "os/files.h"
#include "path/identity.h"

namespace fsinfo {
namespace {

// Without /proc, which the new mount may have covered, it is taken to have kept its `former` name.
std::string LastNameOf(const Fd& file, const std::string& former) {
  std::string name = PathOfDescriptor(file.get()).value_or(former);
  if (name.ends_with(" (deleted)")) name.erase(name.rfind(' '));
  return name == "/" ? ".." : name.substr(name.rfind('/') + 1);
}

// Binds wait for no server, so ours can take turns, and none is mistaken for another at the same
// place. The limit is for one that waits for the lock of a hung directory.
std::unique_lock<std::timed_mutex> TakeTurnToBind() {
  static std::timed_mutex turn;
  return {turn, std::chrono::system_clock::now() + std::chrono::seconds(1)};
}

}  // namespace

PlainPlace::PlainPlace(const Place& place, const Fd& source) : scope_(place.scope) {
  if (place.creation) place.Open(source);
  entry_ = OpenEntry(place, true);
  file_ = entry_.Open();
  former_id_ = TopmostId();
}

uint32_t PlainPlace::TopmostId() const {
  const Fd top = entry_.TryOpen();
  const uint32_t id = top ? MountIdOf(top.get()) : 0;
  // A mount point cannot be renamed from this namespace, so what has another name has no new mount.
  const bool is_mount = top && id != MountIdOf(entry_.directory.get());
  return is_mount ? id : MountIdOf(file_.get());
}

MountList PlainPlace::Mount(Attempt& attempt, const ClassicMount& request, NewMount mount) {
  if (!has_name()) {
    throw SystemError{ENOSYS, "mount",
                      "the place has been covered, unmounted or deleted, or is in another "
                      "namespace, where mount(2) would leave the new mount out of reach"};
  }
  {
    const auto turn =
        (request.flags & MS_BIND) ? TakeTurnToBind() : std::unique_lock<std::timed_mutex>();
    former_id_ = TopmostId();
    attempt.BeginAttaching("mount");
    if (const int code = request.TryOn(file())) ThrowForPlace(scope_, file(), code, "mount");
    mount.root = OpenNewMount();
  }
  if (!mount.root) throw MountStays("its place has been moved");
  entry_ = {};
  file_ = Fd();
  return Conclude(attempt, mount, MountNamespace(scope_));
}

Fd PlainPlace::OpenTopmostIfNew() const {
  const uint32_t directory_id = MountIdOf(entry_.directory.get());
  for (int tries = 0; tries < kTriesAmidRenames; tries++) {
    const std::string name = LastNameOf(file_, entry_.name);
    Fd top = OpenAt(entry_.directory.get(), name.c_str(), O_PATH | O_NOFOLLOW);
    if (!top) continue;
    const uint32_t id = MountIdOf(top.get());
    if (id != former_id_ && id != directory_id && LastNameOf(top, name) == name) return top;
  }
  return {};
}

Fd PlainPlace::OpenNewMount() const {
  try {
    Fd mount = OpenTopmostIfNew();
    const MountList found = mount ? FindMountOf(scope_, mount, 0) : MountList();
    if (found.empty() || found[0].parent_id == former_id_) return mount;
  } catch (const SystemError& error) {
    throw MountStays(error.reason.empty() ? "the mount table cannot be read" : error.reason);
  }
  throw MountStays("another came at the same place and time, and there is no telling them apart");
}

}  // namespace fsinfo
