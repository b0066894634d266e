#include "query/filesystem.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "evidence/evidence.h"
#include "os/syscalls.h"
#include "pool/gate.h"
#include "record/statfs_record.h"

namespace fsinfo {
namespace {

Fd TryOpenMountRoot(const View& view, const Subject& subject) {
  Identity unused;
  try {
    return subject.has_visible_mount() ? OpenMountRoot(view, subject.mount, unused) : Fd();
  } catch (const SystemError&) {
    return {};  // Less evidence means more nulls, which is no failure.
  }
}

bool IsDirectory(int fd) {
  // A full stat makes NFS flush the file's writes.
  abi::Statx cached;
  if (sys::Statx(fd, "", AT_EMPTY_PATH | abi::kAtStatxDontSync, abi::kStatxType, cached) == 0) {
    return S_ISDIR(cached.mode);
  }
  struct stat status {};
  return fstat(fd, &status) == 0 && S_ISDIR(status.st_mode);
}

void PutEvidence(const Subject& subject, const Fd& mount_root, uint32_t magic, Reply& reply) {
  EvidenceSubject about{
      .target = subject.fd, .directory = -1, .magic = magic, .major = 0, .minor = 0};
  if (IsDirectory(subject.fd)) {
    about.directory = subject.fd;
  } else if (mount_root && IsDirectory(mount_root.get())) {
    about.directory = mount_root.get();
  }
  if (!subject.mount.empty()) {
    about.major = subject.mount[0].major;
    about.minor = subject.mount[0].minor;
  } else if (subject.identity.device) {
    about.major = subject.identity.device->major;
    about.minor = subject.identity.device->minor;
  }

  const Evidence evidence = CollectEvidence(about);
  reply.PutU32(evidence.size());
  for (const auto& [name, bytes] : evidence) {
    reply.PutBytes(name);
    reply.PutBytes(bytes);
  }
}

}  // namespace

void PutFilesystem(const View& view, const Subject& subject, uint32_t needs, Reply& reply) {
  // Opened before the gate is held, for the walk there has gates of its own.
  const Fd mount_root = (needs & kNeedEvidence) ? TryOpenMountRoot(view, subject) : Fd();

  const GatePass pass({Gate::Kind::kFilesystem, subject.identity.FilesystemKey()});
  struct statfs status {};
  Check(sys::Restarting([&] { return fstatfs(subject.fd, &status); }), "statfs");
  reply.PutWords(StatfsWords(status));
  if (needs & kNeedEvidence) PutEvidence(subject, mount_root, status.f_type, reply);
}

}  // namespace fsinfo
