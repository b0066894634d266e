#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "devices/node.h"
#include "os/fd.h"
#include "path/resolve.h"

namespace fsinfo {

// A block device or an image, held with O_PATH so that blkid and we read one and the same.
// Any thread may call any method.
class ProbedDevice {
 public:
  struct Opened {
    Fd file;
    Gate gate;
    std::string mapper_uuid;  // Empty unless it is a device of the device mapper.
  };

  // Fails unless its first block can be read. So those who poll a dead device wait at its gate,
  // and do not each leave behind a blkid that cannot be killed.
  std::shared_ptr<const Opened> Open(const Path& path);
  // Fails unless every place where blkid looks for a signature can be read, and reads it afresh.
  void ReadEnds();
  // An Open that is under way then keeps nothing.
  void Close();

 private:
  std::mutex mutex_;
  std::shared_ptr<const Opened> opened_;
  bool closed_ = false;
};

}  // namespace fsinfo
