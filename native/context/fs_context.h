// The steps of a filesystem context: fsopen or fspick, fsconfig, fsmount.
#pragma once

#include <string>
#include <vector>

#include "os/fd.h"

namespace fsinfo {

// One call of fsconfig: a parameter, or a command such as FSCONFIG_CMD_CREATE.
struct Setting {
  unsigned command;
  std::string key;
  std::string value;
  Fd fd;
};

// The lines that the kernel has logged to a context since they were last read.
using ContextLog = std::vector<std::string>;
ContextLog DrainLog(const Fd& context);

Fd OpenContext(const std::string& fs_type);
Fd PickContext(const Fd& mount);

// The error of each has the context's log. After a success the log may hold warnings.
ContextLog Configure(const Fd& context, const Setting& setting);
Fd MountDetached(const Fd& context, unsigned attributes);

}  // namespace fsinfo
