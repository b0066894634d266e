#pragma once

#include <string>
#include <variant>

#include "context/attempt.h"
#include "context/flags.h"
#include "context/place.h"
#include "record/mount_list.h"

namespace fsinfo {

struct IdMaps {
  std::string uid;
  std::string gid;
};

struct BindRequest {
  PathOrFd source;  // Always the caller's.
  bool recursive = false;
  Changes changes;
  std::variant<std::monostate, IdMaps, PathOrFd> idmap;  // The file is a user namespace's.
  bool maps_recursively = false;
};

struct MoveRequest {
  PathOrFd source;  // In the scope of the place.
  Changes changes;
};

// The bind has its flags and its ID map before it can be seen at its place.
MountList Bind(Attempt& attempt, const Place& place, const BindRequest& request);

// Moves an attached mount, with all that is below it. It has its new flags before it arrives.
MountList Move(Attempt& attempt, const Place& place, const MoveRequest& request);

}  // namespace fsinfo
