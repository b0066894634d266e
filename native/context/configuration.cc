#include "context/configuration.h"

#include "context/abi.h"
#include "context/flags.h"
#include "context/offered.h"
#include "context/place.h"
#include "os/error.h"

namespace fsinfo {
namespace {

void ConfigureAll(const Fd& context, const Configuration& configuration) {
  InDirectory(configuration.directory, [&] {
    for (const Setting& setting : configuration.settings) Configure(context, setting);
  });
}

}  // namespace

bool AreContextsOffered(uint32_t attributes) {
  if (!AreOffered({abi::kSysFsopen, abi::kSysFspick, abi::kSysFsconfig, abi::kSysMoveMount})) {
    return false;
  }
  // It looks at the attributes first, and knows nosymfollow only from Linux 5.14.
  return syscall(abi::kSysFsmount, -1, 0, attributes) < 0 && errno == EBADF;
}

Fd CreateDetachedMount(const Configuration& configuration, uint32_t attributes) {
  const Fd context = OpenContext(configuration.type);
  ConfigureAll(context, configuration);
  return MountDetached(context, attributes);
}

void WithClassicMount(const Configuration& configuration, uint32_t attributes,
                      const std::function<void(const ClassicMount&)>& use) {
  const ClassicMount classic{configuration.source, configuration.type,
                             configuration.flags | ToMountFlags(attributes), configuration.data};
  InDirectory(configuration.directory, [&] { use(classic); });
}

void Reconfigure(const Fd& mount, const Configuration& configuration, uint32_t attributes) {
  if (configuration.uses_context()) return ConfigureAll(PickContext(mount), configuration);
  WithClassicMount(configuration, attributes, [&](const ClassicMount& classic) {
    if (const int code = classic.TryOn(mount)) throw SystemError{code, "mount"};
  });
}

}  // namespace fsinfo
