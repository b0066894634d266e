#include "devices/probed_device.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <vector>

#include "evidence/kernel_files.h"
#include "os/error.h"
#include "os/files.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

constexpr off_t kFirstBlock = 4096;
// The farthest that blkid looks: LUKS2's spare header at 4 MiB, and Promise RAID's metadata at
// 1.5 MiB from the end.
constexpr off_t kHead = 5 << 20;
constexpr off_t kTail = 2 << 20;

class Reader {
 public:
  // Without O_NONBLOCK a drive would close its tray, and an image would wait for a lease.
  explicit Reader(const Fd& held)
      : file_(OpenOwnProcFile("fd/" + std::to_string(held.get()), O_RDONLY | O_NONBLOCK)) {
    if (!file_) throw SystemError{errno, "open", errno == ENOENT ? "this needs /proc" : ""};
    size_ = Check(lseek(file_.get(), 0, SEEK_END), "lseek");
    if (size_ == 0) throw SystemError{ENOMEDIUM, "read", "it has a size of 0"};
  }

  // Another machine may have written to it, and the cache also hides that reads have begun to fail.
  void ForgetEnds() const {
    // A folio is dropped only if it lies wholly within the range.
    constexpr off_t kMargin = 4 << 20;
    posix_fadvise(file_.get(), 0, kHead + kMargin, POSIX_FADV_DONTNEED);
    posix_fadvise(file_.get(), std::max<off_t>(size_ - kTail - kMargin, 0), 0, POSIX_FADV_DONTNEED);
  }

  void ReadHead(off_t length) const { Read(0, std::min(length, size_)); }
  void ReadTail(off_t length) const { Read(size_ - std::min(length, size_), size_); }

 private:
  void Read(off_t from, off_t to) const {
    std::vector<char> chunk(std::min<off_t>(to - from, 1 << 18));
    while (from < to) {
      const size_t wanted = std::min<off_t>(to - from, std::ssize(chunk));
      const ssize_t got =
          sys::Restarting([&] { return pread(file_.get(), chunk.data(), wanted, from); });
      if (Check(got, "read") == 0) throw SystemError{EIO, "read", "it ends before its size"};
      from += got;
    }
  }

  Fd file_;
  off_t size_ = 0;
};

}  // namespace

std::shared_ptr<const ProbedDevice::Opened> ProbedDevice::Open(const Path& path) {
  Fd file = OpenPath(nullptr, path, {});
  const Node node = DescribeNode(file.get(), std::hash<std::string>()(path.name));
  const bool is_device = S_ISBLK(node.mode);
  if (!is_device && !S_ISREG(node.mode)) {
    throw SystemError{ENOTBLK, "open", "neither a block device nor an image file"};
  }
  const Gate gate = is_device ? node.device.ToGate() : node.FilesystemGate();
  const GatePass pass(gate);
  Reader(file).ReadHead(kFirstBlock);
  const std::string uuid_file = "/sys/dev/block/" + node.device.ToString() + "/dm/uuid";
  auto opened = std::make_shared<const Opened>(
      Opened{std::move(file), gate, is_device ? ReadKernelFile(uuid_file).value_or("") : ""});

  const std::lock_guard lock(mutex_);
  if (!closed_) opened_ = opened;
  return opened;
}

void ProbedDevice::ReadEnds() {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<const Opened> opened = opened_;
  lock.unlock();
  if (!opened) throw SystemError{EBADF, "read"};
  const GatePass pass(opened->gate);
  const Reader reader(opened->file);
  reader.ForgetEnds();
  reader.ReadHead(kHead);
  reader.ReadTail(kTail);
}

void ProbedDevice::Close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  opened_.reset();
}

}  // namespace fsinfo
