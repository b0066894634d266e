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

// The target if it is a directory, else its mount's root if that is one, which `opened` then holds;
// else -1. The root comes second because the way to it may lead through a mount that hangs.
int FindDirectory(const View& view, const Subject& subject, const Gate& gate, Fd& opened) {
  const auto is_directory = [&gate](int fd) {
    const GatePass pass(gate);
    return IsDirectory(fd);
  };
  if (is_directory(subject.fd)) return subject.fd;
  opened = TryOpenMountRoot(view, subject);
  return opened && is_directory(opened.get()) ? opened.get() : -1;
}

void PutEvidence(const Subject& subject, int directory, uint32_t magic, Reply& reply) {
  EvidenceSubject about{
      .target = subject.fd, .directory = directory, .magic = magic, .major = 0, .minor = 0};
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
  const Gate gate{Gate::Kind::kFilesystem, subject.identity.FilesystemKey()};
  // Found before the gate is held, for a walk has gates of its own.
  Fd opened;
  const int directory = (needs & kNeedEvidence) ? FindDirectory(view, subject, gate, opened) : -1;

  const GatePass pass(gate);
  struct statfs status {};
  Check(sys::Restarting([&] { return fstatfs(subject.fd, &status); }), "statfs");
  reply.PutWords(StatfsWords(status));
  if (needs & kNeedEvidence) PutEvidence(subject, directory, status.f_type, reply);
}

}  // namespace fsinfo
