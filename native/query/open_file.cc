#include "query/open_file.h"

#include <utility>

#include "os/error.h"
#include "os/syscalls.h"
#include "pool/gate.h"

namespace fsinfo {
namespace {

// Some filesystems, 9p for one, go to their server even for an ID.
Identity IdentifyGated(int fd, bool want_unique_id, uint64_t gate_key) {
  const GatePass pass({Gate::Kind::kDescriptor, gate_key});
  return Identify(fd, want_unique_id);
}

}  // namespace

OpenFile::OpenFile(Fd own, bool want_unique_id, const std::string& name)
    : opened(std::move(own)), fd(opened.get()) {
  if (opened) identity = IdentifyGated(fd, want_unique_id, std::hash<std::string>()(name));
}

OpenFile::OpenFile(int borrowed, bool want_unique_id)
    : fd(borrowed), identity(IdentifyGated(fd, want_unique_id, fd)) {}

struct statfs OpenFile::Statfs() const {
  const GatePass pass({Gate::Kind::kFilesystem, identity.FilesystemKey()});
  struct statfs status {};
  Check(sys::Restarting([&] { return fstatfs(fd, &status); }), "statfs");
  return status;
}

bool OpenFile::IsDirectory() const {
  const GatePass pass({Gate::Kind::kFilesystem, identity.FilesystemKey()});
  return fsinfo::IsDirectory(fd);
}

}  // namespace fsinfo
