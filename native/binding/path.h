#pragma once

#include <napi.h>

#include "binding/operation.h"
#include "os/files.h"
#include "path/path.h"

namespace fsinfo {

// NOLINTBEGIN(misc-no-recursion): the path of a root has no root of its own
template <typename BaseOf>
PathOrFd ToPathOrFdFrom(Napi::Value value, const BaseOf& base_of);

// From a path, or from [path, root]. `base_of()` names the directory in which a relative one
// starts.
template <typename BaseOf>
Path ToPathFrom(Napi::Value value, const BaseOf& base_of) {
  if (!value.IsArray()) {
    Path path(ToBytes(value));
    if (path.is_relative()) path.base = base_of();
    return path;
  }
  Path path(ToBytes(value.As<Napi::Array>().Get(0U)));
  const Napi::Value root = value.As<Napi::Array>().Get(1U);
  if (root.IsNumber() && fcntl(ToInt(root), F_GETFD) < 0) {
    throw SystemError{errno, "fcntl", "the root is not an open descriptor"};
  }
  path.root = std::make_shared<PathOrFd>(ToPathOrFdFrom(root, base_of));
  return path;
}

// A descriptor is copied, since the caller may close its own while the job waits.
template <typename BaseOf>
PathOrFd ToPathOrFdFrom(Napi::Value value, const BaseOf& base_of) {
  if (value.IsNumber()) return {{}, Duplicate(ToInt(value))};
  return {ToPathFrom(value, base_of), Fd()};
}
// NOLINTEND(misc-no-recursion)

// A path among the arguments of an operation, as `process` means it now; null is the caller.
inline Path ToPath(const Napi::CallbackInfo& info, Napi::Value value,
                   const Process* process = nullptr) {
  return ToPathFrom(value, [&] {
    const bool runs_later = ToU32(info[0]) != 0;
    return runs_later ? WorkingDirectory(process) : std::string();
  });
}

}  // namespace fsinfo
