#include "context/loop_search.h"

#include <fcntl.h>
#include <linux/loop.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>

#include <optional>
#include <utility>

#include "context/fs_context.h"
#include "devices/sysfs.h"
#include "evidence/kernel_files.h"
#include "os/directory.h"
#include "os/error.h"
#include "os/files.h"

namespace fsinfo {
namespace {

constexpr unsigned kFsconfigCreate = 6;

// Without its newline. Gives nothing if the device has been detached.
std::optional<std::string> ReadLoopAttribute(const std::string& name, const char* attribute) {
  const std::string path = "/sys/block/" + name + "/" + attribute;
  const std::optional<std::string> line = ReadKernelFile(path);
  const int code = errno;
  if (!line && code != ENOENT && code != ENODEV) {
    throw SystemError{code, "read", "a loop device needs to read " + path};
  }
  if (!line || line->empty()) return std::nullopt;
  return line->substr(0, line->size() - 1);
}

// Leaves errno set if it gives nothing. A node that has another device's number counts as missing.
Fd OpenLoopNode(const std::string& path, dev_t number) {
  Fd node = OpenAt(AT_FDCWD, path.c_str(), O_RDONLY | O_NONBLOCK);
  if (!node) return node;
  struct stat status {};
  Check(fstat(node.get(), &status), "fstat");
  if (S_ISBLK(status.st_mode) && status.st_rdev == number) return node;
  node = Fd();
  errno = ENOENT;
  return node;
}

// A container's /dev lacks the devices that the host has added since it started. The node is made
// on a tmpfs that is attached nowhere, and the device cgroup still decides whether it opens.
Fd OpenByTemporaryNode(dev_t number) {
  try {
    const Fd context = OpenContext("tmpfs");
    Configure(context, {kFsconfigCreate, "", "", Fd()});
    const Fd directory = MountDetached(context, 0);
    Check(mknodat(directory.get(), "loop", S_IFBLK | S_IRUSR, number), "mknod");
    return OpenAt(directory.get(), "loop", O_RDONLY);
  } catch (const SystemError& error) {
    if (IsShortage(error.code)) throw;
    return {};
  }
}

// What stat gives for a file whose filesystem has failed. The image's has just answered.
bool IsDeadFile(int code) { return code == EIO || code == ENOTCONN || code == ESTALE; }

// For a device that cannot be asked. `code` is why.
std::optional<AttachedLoop> MatchByFileName(const std::string& name, const struct stat& image,
                                            int code) {
  const auto file = ReadLoopAttribute(name, "loop/backing_file");
  const auto offset = ReadLoopAttribute(name, "loop/offset");
  const auto size_limit = ReadLoopAttribute(name, "loop/sizelimit");
  if (!file || !offset || !size_limit) return std::nullopt;

  const std::string path = "/dev/" + name;
  struct stat status {};
  if (stat(file->c_str(), &status) == 0) {
    if (status.st_dev != image.st_dev || status.st_ino != image.st_ino) return std::nullopt;
    return AttachedLoop{path, std::stoull(*offset), std::stoull(*size_limit), Fd(), code};
  }
  ThrowIfShortage("stat");
  // The name is one of another namespace, or has been removed. A read-only device harms no image.
  if (IsDeadFile(code) || ReadLoopAttribute(name, "ro") != "0") return std::nullopt;
  throw SystemError{
      code, "open",
      "a loop device needs access to " + path + ", which may have this image already"};
}

std::optional<AttachedLoop> MatchLoop(const std::string& name, const struct stat& image) {
  if (!ReadLoopAttribute(name, "loop/offset")) return std::nullopt;
  const auto parts = ParseDeviceNumber(ReadLoopAttribute(name, "dev").value_or(""));
  if (!parts) return std::nullopt;
  const dev_t number = makedev(parts->major, parts->minor);

  const std::string path = "/dev/" + name;
  Fd node = OpenLoopNode(path, number);
  const int open_error = node ? 0 : errno;
  if (open_error == ENXIO) return std::nullopt;  // It is being detached.
  const Fd temporary = node ? Fd() : OpenByTemporaryNode(number);
  if (!node && !temporary) return MatchByFileName(name, image, open_error);

  loop_info64 info{};
  if (ioctl((node ? node : temporary).get(), LOOP_GET_STATUS64, &info) < 0) {
    return errno == ENXIO ? std::nullopt : MatchByFileName(name, image, errno);
  }
  if (info.lo_device != image.st_dev || info.lo_inode != image.st_ino) return std::nullopt;
  return AttachedLoop{path, info.lo_offset, info.lo_sizelimit, std::move(node), open_error};
}

}  // namespace

std::vector<AttachedLoop> FindLoopsOf(const struct stat& image) {
  const auto disks = ListDirectoryAt(AT_FDCWD, "/sys/block");
  if (!disks) {
    throw SystemError{errno, "opendir", errno == ENOENT ? "a loop device needs /sys" : ""};
  }
  std::vector<AttachedLoop> loops;
  for (const std::string& name : *disks) {
    if (!name.starts_with("loop")) continue;
    if (auto loop = MatchLoop(name, image)) loops.push_back(std::move(*loop));
  }
  return loops;
}

}  // namespace fsinfo
