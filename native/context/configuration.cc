#include "context/configuration.h"

#include <fcntl.h>

#include "context/abi.h"
#include "context/flags.h"
#include "context/offered.h"
#include "context/place.h"
#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

// mount(2) cuts its data off after a page, without a word.
constexpr size_t kMaxDataBytes = 4095;

Fd OpenLayer(const std::string& path, int flags) {
  Fd layer = OpenAt(AT_FDCWD, path.c_str(), flags | O_DIRECTORY);
  if (layer) return layer;
  const int code = errno;
  throw SystemError{code, "mount", "the layer '" + path + "' cannot be opened"};
}

// From Linux 6.13 overlay takes the descriptor, at first not with O_PATH, and shows the layer's
// true path. Before that it takes only a name.
void ConfigureLayer(const Fd& context, const Setting& layer) {
  const Setting opened{abi::kSetFd, layer.key, "", OpenLayer(layer.value, O_RDONLY)};
  try {
    Configure(context, opened);
  } catch (const SystemError& error) {
    if (error.code != EINVAL) throw;
    Configure(context, {abi::kSetString, layer.key, LinkTo(opened.fd), Fd()});
  }
}

void ConfigureAll(const Fd& context, const Configuration& configuration) {
  InDirectory(configuration.directory, [&] {
    for (const Setting& setting : configuration.settings) {
      if (setting.command == abi::kSetPath) {
        ConfigureLayer(context, setting);
      } else {
        Configure(context, setting);
      }
    }
  });
}

// In the directory of a thread's descriptors, the name of a layer is a number of a few digits.
void WithNumberedLayers(const std::vector<std::string>& paths, ClassicMount classic,
                        const std::function<void(const ClassicMount&)>& use) {
  std::vector<Fd> layers;
  for (const std::string& path : paths) {
    layers.push_back(OpenLayer(path, O_PATH));
    classic.data.replace(classic.data.find('\0'), 1, std::to_string(layers.back().get()));
  }
  if (classic.data.size() > kMaxDataBytes) {
    throw SystemError{E2BIG, "mount", "mount(2) takes at most 4095 bytes of options"};
  }
  const char* descriptors = "/proc/thread-self/fd";
  if (access(descriptors, X_OK) < 0) {
    throw SystemError{E2BIG, "mount",
                      "mount(2) can be given layers as long as these only with /proc"};
  }
  InDirectory(descriptors, [&] { use(classic); });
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
  InDirectory(configuration.directory, [&] {
    if (configuration.layers.empty()) return use(classic);
    WithNumberedLayers(configuration.layers, classic, use);
  });
}

void Reconfigure(const MountNamespace& space, const Fd& mount, const Configuration& configuration,
                 uint32_t attributes) {
  if (configuration.uses_context()) return ConfigureAll(PickContext(mount), configuration);
  WithClassicMount(configuration, attributes, [&](const ClassicMount& classic) {
    const int code = space.Try([&] { return classic.On(mount); });
    if (code != 0) throw SystemError{code, "mount"};
  });
}

}  // namespace fsinfo
