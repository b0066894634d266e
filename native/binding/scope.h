#pragma once

#include <napi.h>

#include "binding/operation.h"
#include "mounts/view.h"

namespace fsinfo {

// `pid` is 0 for the caller. The process is pinned now, not when a pool thread gets to the call.
inline Scope ToScope(Napi::Value pid) {
  const int number = ToInt(pid);
  return {.process = number == 0 ? nullptr : Process::Pin(number),
          .use_statmount = Environment::Of(pid.Env()).use_statmount()};
}

}  // namespace fsinfo
