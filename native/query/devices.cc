#include "query/devices.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>

#include "devices/btrfs.h"
#include "devices/sysfs.h"
#include "evidence/uuid.h"
#include "os/files.h"
#include "query/filesystem.h"
#include "query/mount_root.h"

namespace fsinfo {
namespace {

using Members = std::vector<DeviceNumber>;
using Subvolume = std::optional<btrfs_ioctl_get_subvol_info_args>;

// A way that is closed leaves the others.
template <typename Find>
auto OrNothing(Find find) -> decltype(find()) {
  try {
    return find();
  } catch (const SystemError& error) {
    if (IsShortage(error.code)) throw;
    return {};
  }
}

// Anything but a directory that we may read gives nothing, and is not opened.
template <typename Ask>
auto AskThrough(const OpenFile& file, Ask ask) -> decltype(ask(Fd())) {
  const GatePass pass({Gate::Kind::kFilesystem, file.identity.FilesystemKey()});
  const Fd directory = OpenAt(file.fd, ".", O_RDONLY | O_DIRECTORY);
  if (!directory) return {};
  return ask(directory);
}

// The driver knows best, but the way to it may hang, so that is tried at first only from the cache.
Members FindBtrfsMembers(const Scope& scope, const MountList& mount) {
  const std::string mount_point(mount.TextOf(0)[MountRecord::kMountPoint]);
  const std::string source(mount.TextOf(0)[MountRecord::kSource]);
  const auto by_root = [&](const OpenFile& root) {
    return root ? AskThrough(root, btrfs::MembersAt) : Members();
  };
  const auto by_cached_root = [&] {
    const MountKey key{mount[0].unique_id, mount[0].id};
    return by_root(OpenMountRootIfCached(scope.process.get(), mount_point, key));
  };
  const auto by_node = [&] {
    const Node node = DescribeNode(OpenPath(nullptr, source, {}).get(), mount[0].id);
    return S_ISBLK(node.mode) ? btrfs::MembersWith(node.device) : Members();
  };

  const bool in_sight = !mount_point.empty();
  Members members = in_sight ? OrNothing(by_cached_root) : Members();
  if (members.empty()) members = btrfs::MembersWithPath(source);
  if (members.empty() && in_sight) {
    members = OrNothing([&] { return by_root(OpenMountRoot(scope, mount)); });
  }
  if (members.empty() && source.starts_with("/dev/")) members = OrNothing(by_node);
  return members;
}

// The file's own number stands in for that of a mount which is detached, or out of sight.
DeviceNumber NumberOf(const Subject& subject) {
  if (!subject.mount.empty()) return {subject.mount[0].major, subject.mount[0].minor};
  const OpenFile& file = subject.file;
  if (const auto& device = file.identity.device) return {device->major, device->minor};
  return file ? DescribeNode(file.fd, file.identity.FilesystemKey()).holder : DeviceNumber{};
}

// For a file, which we do not open, or a directory that we may not read. Each subvolume gives its
// files a device number of its own, which shows where the way up leaves it.
Subvolume FindSubvolumeAbove(const Process* process, std::string path, DeviceNumber own) {
  if (process != nullptr) path = PathBelow(process->ReadLink("root"), path).value_or("");
  while (path.starts_with('/') && path != "/") {
    path.resize(std::max<size_t>(path.rfind('/'), 1));
    const OpenFile above(OpenMountPoint(process, path), false, path);
    if (!above || DescribeNode(above.fd, above.identity.FilesystemKey()).holder != own) break;
    if (Subvolume found = AskThrough(above, btrfs::SubvolumeAt)) return found;
  }
  return std::nullopt;
}

// Empty for one that is not set.
std::string SpellIfSet(const Uuid& uuid) { return uuid == Uuid{} ? "" : Spell(uuid); }

}  // namespace

void PutDevicesOf(const Scope& scope, Subject& subject, Reply& reply) {
  const DeviceNumber number = NumberOf(subject);
  subject.file.Close();
  if (!subject.mount.empty() && subject.mount.TextOf(0)[MountRecord::kFsType] == "btrfs") {
    return PutDevices(FindBtrfsMembers(scope, subject.mount), reply);
  }
  PutDevices(number.major == 0 ? Members() : Members{number}, reply);
}

SubvolumeClue AskForSubvolume(const Subject& subject) {
  const OpenFile& file = subject.file;
  const bool is_btrfs = static_cast<uint32_t>(subject.statfs.f_type) == BTRFS_SUPER_MAGIC;
  if (!file || !is_btrfs || !MagicNamesDriver(subject)) return {};
  if (const Subvolume found = AskThrough(file, btrfs::SubvolumeAt)) return {.found = found};
  return {.path = PathOfDescriptor(file.fd).value_or(""),
          .holder = DescribeNode(file.fd, file.identity.FilesystemKey()).holder};
}

void PutSubvolume(const Scope& scope, const SubvolumeClue& clue, Reply& reply) {
  // The flags are those on the disk, and not the BTRFS_SUBVOL_ ones of the other ioctls.
  constexpr uint64_t kReadOnlyRoot = 1;
  const auto above = [&] {
    return FindSubvolumeAbove(scope.process.get(), clue.path, clue.holder);
  };
  const Subvolume subvolume = clue.path.empty() ? clue.found : OrNothing(above);
  reply.PutU32(subvolume.has_value());
  if (!subvolume) return;
  reply.PutU64(subvolume->treeid);
  reply.PutBytes(SpellIfSet(ToUuid(subvolume->uuid)));
  reply.PutBytes(SpellIfSet(ToUuid(subvolume->parent_uuid)));
  reply.PutU32((subvolume->flags & kReadOnlyRoot) != 0);
}

}  // namespace fsinfo
