#include "context/loop.h"

#include <fcntl.h>
#include <linux/loop.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <array>
#include <chrono>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "context/loop_search.h"
#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

constexpr std::chrono::milliseconds kNodePatience{400};
constexpr std::chrono::milliseconds kCachePatience{2500};

constexpr int kLoopConfigure = 0x4c0a;  // Linux 5.8
struct LoopConfig {
  uint32_t fd;
  uint32_t block_size;
  loop_info64 info;
  std::array<uint64_t, 8> reserved;
};

// Or two calls at once would each find no device for an image, and each make one.
std::shared_ptr<std::mutex> MutexFor(const struct stat& image) {
  struct Images {
    std::mutex mutex;
    std::map<std::pair<dev_t, ino_t>, std::weak_ptr<std::mutex>> mutexes;
  };
  static Images* const images = new Images;  // Never destroyed: workers may outlive main().

  const std::lock_guard lock(images->mutex);
  std::erase_if(images->mutexes, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<std::mutex>& known = images->mutexes[{image.st_dev, image.st_ino}];
  std::shared_ptr<std::mutex> mutex = known.lock();
  if (!mutex) known = mutex = std::make_shared<std::mutex>();
  return mutex;
}

uint64_t EndOf(uint64_t offset, uint64_t size_limit) {
  return size_limit == 0 ? std::numeric_limits<uint64_t>::max() : offset + size_limit;
}

std::optional<LoopDevice> FindInUse(const struct stat& image, const LoopRequest& request) {
  for (AttachedLoop& loop : FindLoopsOf(image)) {
    const bool is_same = loop.offset == request.offset && loop.size_limit == request.size_limit;
    if (is_same && (request.device.empty() || request.device == loop.path)) {
      if (loop.fd) return LoopDevice{loop.path, std::move(loop.fd)};
      throw SystemError{loop.open_error, "open",
                        "the image has a loop device already, and needs access to " + loop.path};
    }
    if (loop.offset < EndOf(request.offset, request.size_limit) &&
        request.offset < EndOf(loop.offset, loop.size_limit)) {
      throw SystemError{EBUSY, "ioctl", loop.path + " overlaps this part of the image"};
    }
  }
  return std::nullopt;
}

// Repeats `call`, which gives an errno or 0, while `will_pass` says so of the result. No event
// tells when udev has made a node, or when the kernel has dropped a device's cache; libmount waits
// as long.
template <typename Call, typename WillPass>
int RetryFor(std::chrono::milliseconds patience, const Call& call, const WillPass& will_pass) {
  constexpr std::chrono::milliseconds kPause{25};
  for (;; patience -= kPause) {
    const int code = call();
    if (!will_pass(code) || patience < kPause) return code;
    std::this_thread::sleep_for(kPause);
  }
}

Fd OpenDevice(const std::string& path, int flags, std::chrono::milliseconds patience = {}) {
  Fd device;
  const auto open = [&] {
    device = OpenAt(AT_FDCWD, path.c_str(), flags);
    return device ? 0 : errno;
  };
  const auto awaits_udev = [](int code) { return code == ENOENT || code == EACCES; };
  const int code = RetryFor(patience, open, awaits_udev);
  if (code == 0) return device;
  const bool is_withheld = awaits_udev(code) || code == EPERM;
  throw SystemError{code, "open", is_withheld ? "a loop device needs access to " + path : ""};
}

// These two return an errno, or 0.
int SetLoopStatus(const Fd& device, int command, const void* status) {
  const auto set = [&] { return ioctl(device.get(), command, status) == 0 ? 0 : errno; };
  return RetryFor(kCachePatience, set, [](int code) { return code == EAGAIN; });
}

int AttachFile(const Fd& device, const LoopConfig& config) {
  int code = SetLoopStatus(device, kLoopConfigure, &config);
  if (code != EINVAL && code != ENOTTY) return code;
  if (ioctl(device.get(), LOOP_SET_FD, config.fd) < 0) return errno;
  code = SetLoopStatus(device, LOOP_SET_STATUS64, &config.info);
  if (code != 0) ioctl(device.get(), LOOP_CLR_FD, 0);
  return code;
}

std::string FindFree() {
  const Fd control = OpenDevice("/dev/loop-control", O_RDWR);
  return "/dev/loop" + std::to_string(Check(ioctl(control.get(), LOOP_CTL_GET_FREE), "ioctl"));
}

}  // namespace

LoopDevice OpenLoopDevice(const Attempt& attempt, const LoopRequest& request) {
  // The device is read-only if the file is open that way.
  Fd image = OpenAt(AT_FDCWD, request.image.c_str(), request.read_only ? O_RDONLY : O_RDWR);
  if (!image && (errno == EROFS || errno == EACCES || errno == EPERM)) {
    image = OpenAt(AT_FDCWD, request.image.c_str(), O_RDONLY);
  }
  struct stat status {};
  Check(fstat(Check(image.get(), "open"), &status), "fstat");

  const auto mutex = MutexFor(status);
  const std::lock_guard lock(*mutex);
  if (auto found = FindInUse(status, request)) return std::move(*found);

  LoopConfig config{};
  config.fd = image.get();
  config.info.lo_offset = request.offset;
  config.info.lo_sizelimit = request.size_limit;
  config.info.lo_flags = LO_FLAGS_AUTOCLEAR;
  request.image.copy(reinterpret_cast<char*>(config.info.lo_file_name), LO_NAME_SIZE - 1);

  // Each failure means that another program has taken the free device first, so a few rounds do.
  // The bound is for a /dev whose nodes have the wrong numbers, where none ever would.
  constexpr int kRounds = 256;
  for (int round = 1;; round++) {
    attempt.CheckWanted("ioctl");
    const std::string path = request.device.empty() ? FindFree() : request.device;
    int code = ENXIO;  // What opening gives while a device is being freed.
    try {
      const Fd writable = OpenDevice(path, O_RDWR, kNodePatience);
      code = AttachFile(writable, config);
      // With bdev_allow_write_mounted=0 (Linux 6.8), a device that is open for writing is not
      // mounted.
      if (code == 0) return {path, OpenDevice(path, O_RDONLY)};
    } catch (const SystemError& error) {
      if (error.code != ENXIO) throw;
    }
    if ((code != EBUSY && code != ENXIO) || !request.device.empty() || round == kRounds) {
      throw SystemError{code, "ioctl", code == EBUSY ? path + " is in use" : ""};
    }
  }
}

}  // namespace fsinfo
