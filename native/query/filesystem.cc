#include "query/filesystem.h"

#include <algorithm>

#include "evidence/drivers.h"
#include "evidence/evidence.h"
#include "evidence/magic.h"
#include "evidence/udev.h"
#include "os/support.h"
#include "pool/gate.h"
#include "query/mount_root.h"
#include "record/statfs_record.h"

namespace fsinfo {
namespace {

// It has no file to ask yet.
EvidenceSubject About(const Subject& subject, uint32_t needs = 0) {
  EvidenceSubject about{.target = -1,
                        .directory = -1,
                        .magic = static_cast<uint32_t>(subject.statfs.f_type),
                        .major = 0,
                        .minor = 0,
                        .block_size = static_cast<uint64_t>(subject.statfs.f_bsize),
                        .wants_size = (needs & kNeedSize) != 0};
  if (!subject.mount.empty()) {
    about.major = subject.mount[0].major;
    about.minor = subject.mount[0].minor;
  } else if (const auto& device = subject.file.identity.device) {
    about.major = device->major;
    about.minor = device->minor;
  }
  return about;
}

Evidence Collect(EvidenceSubject about, const OpenFile& file, bool is_directory) {
  const GatePass pass({Gate::Kind::kFilesystem, file.identity.FilesystemKey()});
  about.target = file.fd;
  about.directory = is_directory ? file.fd : -1;
  return CollectEvidence(about);
}

// Less evidence means more nulls, which is no failure. But a shortage must not change the answer.
template <typename Open>
OpenFile DirectoryOrNone(Open open) {
  try {
    OpenFile file = open();
    if (file && file.IsDirectory()) return file;
  } catch (const SystemError& error) {
    if (IsShortage(error.code)) throw;
  }
  return {};
}

// The names of a mount point are always cached, so this passes over only those that are out of
// reach, or lie below a filesystem that would have to be asked and might hang.
OpenFile OpenOtherMount(const Scope& scope, const MountList& table, size_t index) {
  const std::string path(table.TextOf(index)[MountRecord::kMountPoint]);
  const Process* process = scope.process.get();
  const MountKey key{table[index].unique_id, table[index].id};
  return CanOpenCached() ? OpenMountRootIfCached(process, path, key)
                         : OpenMountRoot(process, path, key);
}

MountList MountsOfFilesystem(const Scope& scope, const MountRecord& mount) {
  const std::vector<MountFilter::Device> devices{{mount.major, mount.minor}};
  return TableAccess(scope).Selected({.devices = devices});
}

OpenFile FindDirectoryAmong(const Scope& scope, const MountList& table) {
  for (const bool whole : {true, false}) {
    for (size_t i = 0; i < table.size(); i++) {
      if (whole != (table.TextOf(i)[MountRecord::kRoot] == "/")) continue;
      if (OpenFile root = DirectoryOrNone([&] { return OpenOtherMount(scope, table, i); })) {
        return root;
      }
    }
  }
  return {};
}

// It closes the subject's file, since the way to the root may lead through a mount that hangs.
OpenFile OpenRootIfDirectory(const Scope& scope, Subject& subject) {
  subject.file.Close();
  if (!subject.has_visible_mount()) return {};
  return DirectoryOrNone([&] { return OpenMountRoot(scope, subject.mount); });
}

// A file that is bound on a file has no directory on its mount through which to ask the driver.
void AddVolume(const Scope& scope, const Subject& subject, const EvidenceSubject& about,
               Evidence& evidence) {
  if (subject.mount.empty() || !TakesIoctls(about)) return;
  const MountList mounts = MountsOfFilesystem(scope, subject.mount[0]);
  const OpenFile directory = FindDirectoryAmong(scope, mounts);
  if (!directory) {
    // The subject's own record may lack its source.
    return AskUdev(about, mounts.empty() ? "" : mounts.TextOf(0)[MountRecord::kSource], evidence);
  }
  for (auto& fact : Collect(about, directory, true)) {
    const std::string& name = fact.first;
    if (name == "uuid" || name == "driverUuid" || name == "label" || name == "formattedSize") {
      evidence.push_back(std::move(fact));
    }
  }
}

// A driver is asked through a directory: the target, or else the root of its mount.
Evidence FindEvidence(const Scope& scope, Subject& subject, uint32_t needs) {
  const EvidenceSubject about = About(subject, needs);
  const bool is_directory = subject.file.IsDirectory();
  Evidence evidence = Collect(about, subject.file, is_directory);
  if (is_directory) return evidence;

  if (const OpenFile root = OpenRootIfDirectory(scope, subject)) return Collect(about, root, true);
  AddVolume(scope, subject, about, evidence);
  return evidence;
}

}  // namespace

bool MagicNamesDriver(const Subject& subject) {
  const uint32_t major = About(subject).major;
  if (subject.mount.empty()) return HasOwnMagic(subject.file.fd, major);
  return IsKnownDriver(subject.mount.TextOf(0)[MountRecord::kFsType], major);
}

OpenFile OpenDirectoryOfFilesystem(const Scope& scope, Subject& subject) {
  OpenFile root = OpenRootIfDirectory(scope, subject);
  if (root || subject.mount.empty()) return root;
  return FindDirectoryAmong(scope, MountsOfFilesystem(scope, subject.mount[0]));
}

void PutFilesystem(const Scope& scope, Subject& subject, uint32_t needs, Reply& reply) {
  reply.PutU32(static_cast<bool>(subject.file));
  if (!subject.file) return;
  reply.PutWords(StatfsWords(subject.statfs));
  if (!(needs & (kNeedMount | kNeedEvidence))) return;
  const bool names_driver = MagicNamesDriver(subject);
  reply.PutU32(names_driver);
  if (!(needs & kNeedEvidence)) return;

  if (!names_driver) subject.statfs.f_type = 0;
  const Evidence evidence = FindEvidence(scope, subject, needs);
  reply.PutU32(evidence.size());
  for (const auto& [name, bytes] : evidence) {
    reply.PutBytes(name);
    reply.PutBytes(bytes);
  }
}

}  // namespace fsinfo
