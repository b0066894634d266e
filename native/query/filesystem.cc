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

EvidenceSubject About(const Subject& subject, const OpenFile& file, bool is_directory) {
  EvidenceSubject about{.target = file.fd,
                        .directory = is_directory ? file.fd : -1,
                        .magic = static_cast<uint32_t>(subject.statfs.f_type),
                        .major = 0,
                        .minor = 0};
  if (!subject.mount.empty()) {
    about.major = subject.mount[0].major;
    about.minor = subject.mount[0].minor;
  } else if (const auto& device = subject.file.identity.device) {
    about.major = device->major;
    about.minor = device->minor;
  }
  return about;
}

Evidence Collect(const Subject& subject, const OpenFile& file, bool is_directory) {
  const GatePass pass({Gate::Kind::kFilesystem, file.identity.FilesystemKey()});
  return CollectEvidence(About(subject, file, is_directory));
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

OpenFile FindDirectoryElsewhere(const Scope& scope, const MountList& table,
                                const MountRecord& mount) {
  for (const bool whole : {true, false}) {
    for (size_t i = 0; i < table.size(); i++) {
      const bool is_same = table[i].major == mount.major && table[i].minor == mount.minor;
      if (!is_same || whole != (table.TextOf(i)[MountRecord::kRoot] == "/")) continue;
      if (OpenFile root = DirectoryOrNone([&] { return OpenOtherMount(scope, table, i); })) {
        return root;
      }
    }
  }
  return {};
}

// A file that is bound on a file has no directory on its mount through which to ask the driver.
void AddVolume(const Scope& scope, const Subject& subject, Evidence& evidence) {
  const EvidenceSubject about = About(subject, {}, false);
  if (subject.mount.empty() || !TakesIoctls(about)) return;
  const TableCache::Table table = WholeTable(scope);
  const OpenFile directory = FindDirectoryElsewhere(scope, table->mounts(), subject.mount[0]);
  if (!directory) {
    // The subject's own record may lack its source.
    const std::optional<size_t> own = table->Find({.id = subject.mount[0].id});
    return AskUdev(about, own ? table->mounts().TextOf(*own)[MountRecord::kSource] : "", evidence);
  }
  for (auto& fact : Collect(subject, directory, true)) {
    const std::string& name = fact.first;
    if (name == "uuid" || name == "driverUuid" || name == "label")
      evidence.push_back(std::move(fact));
  }
}

// A driver is asked through a directory: the target, or else the root of its mount.
Evidence FindEvidence(const Scope& scope, Subject& subject) {
  const bool is_directory = subject.file.IsDirectory();
  Evidence evidence = Collect(subject, subject.file, is_directory);
  if (is_directory) return evidence;

  subject.file.Close();  // The way to the root may lead through a mount that hangs.
  if (subject.has_visible_mount()) {
    const OpenFile root = DirectoryOrNone([&] { return OpenMountRoot(scope, subject.mount); });
    if (root) return Collect(subject, root, true);
  }
  AddVolume(scope, subject, evidence);
  return evidence;
}

}  // namespace

bool MagicNamesDriver(const Subject& subject) {
  const uint32_t major = About(subject, {}, false).major;
  if (subject.mount.empty()) return HasOwnMagic(subject.file.fd, major);
  return IsKnownDriver(subject.mount.TextOf(0)[MountRecord::kFsType], major);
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
  const Evidence evidence = FindEvidence(scope, subject);
  reply.PutU32(evidence.size());
  for (const auto& [name, bytes] : evidence) {
    reply.PutBytes(name);
    reply.PutBytes(bytes);
  }
}

}  // namespace fsinfo
