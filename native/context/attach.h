// The last step of every new mount. It ends with the mount described and the attempt settled, with
// nothing mounted, or with an error that says that the mount stays.
#pragma once

#include <cstdint>
#include <vector>

#include "context/attempt.h"
#include "context/mount_namespace.h"
#include "context/place.h"
#include "os/fd.h"
#include "record/mount_list.h"

namespace fsinfo {

struct NewMount {
  Fd root;
  bool is_tree = false;  // Whether it may have brought mounts below it.
  // Applied once it is attached, since a mount that is put on a shared one becomes shared.
  std::vector<uint32_t> propagation;
};

// Attaches a mount that is detached, or on a Stage, to `place`, which was opened for `scope`.
MountList Attach(Attempt& attempt, const NewMount& mount, const Scope& scope, Fd place);

// What follows that, for a mount that is attached already.
MountList Conclude(Attempt& attempt, const NewMount& mount, const MountNamespace& space);

// Whether there are open_tree and move_mount.
bool CanDetach();
// Without them, nothing can be attached at a place of another process.
void CheckCanAttach(const Place& place);

// A detached copy of a mount.
Fd Clone(const Fd& source, bool recursive);

// What Attach takes for a mount that is on a Stage. Only a detached copy can go to another
// namespace.
Fd TakeFromStage(Fd mount, bool recursive);

// Moves a mount, detached or not.
void MoveMount(const MountNamespace& space, const Fd& mount, const Fd& place);

// Throws the failure of a call that mounts on `place`. If that has gone, the error says so.
[[noreturn]] void ThrowForPlace(const Scope& scope, const Fd& place, int code, const char* syscall);

}  // namespace fsinfo
