#include "devices/btrfs.h"

#include <fcntl.h>
#include <sys/ioctl.h>

#include <algorithm>

#include "devices/sysfs.h"
#include "evidence/kernel_files.h"
#include "evidence/uuid.h"
#include "os/directory.h"

namespace fsinfo::btrfs {
namespace {

constexpr const char* kHome = "/sys/fs/btrfs/";

using Names = std::vector<std::string>;
using Members = std::vector<DeviceNumber>;

Members MembersOf(const std::string& uuid) {
  const std::string folder = kHome + uuid + "/devices/";
  Members members;
  for (const std::string& name : ListDirectoryAt(AT_FDCWD, folder.c_str()).value_or(Names())) {
    const auto number = ParseDeviceNumber(ReadKernelFile(folder + name + "/dev").value_or(""));
    if (number) members.push_back(*number);
  }
  std::sort(members.begin(), members.end());
  return members;
}

std::vector<Members> ListFilesystems() {
  std::vector<Members> all;
  for (const std::string& uuid : ListDirectoryAt(AT_FDCWD, kHome).value_or(Names())) {
    all.push_back(MembersOf(uuid));
  }
  return all;
}

// A seed device can be a part of several.
template <typename Test>
Members OnlyOneWith(Test is_wanted) {
  std::vector<Members> all = ListFilesystems();
  std::erase_if(all, [&](const Members& each) { return std::ranges::none_of(each, is_wanted); });
  return all.size() == 1 ? all[0] : Members();
}

template <typename Answer>
bool Ask(const Fd& directory, unsigned long request, Answer& answer) {
  // GET_SUBVOL_INFO can succeed with 1.
  if (ioctl(directory.get(), request, &answer) >= 0) return true;
  ThrowIfShortage("ioctl");
  return false;
}

}  // namespace

Info InfoAt(const Fd& directory) {
  Info info{};
  Check(ioctl(directory.get(), BTRFS_IOC_FS_INFO, &info), "ioctl");
  return info;
}

std::string DevicesFolder(const Info& info) { return kHome + Spell(info.uuid) + "/devices/"; }

// Making it read-only on request commits everything, so only an abort leaves a transaction that has
// begun and cannot be waited for.
bool HasAborted(const Fd& directory, const Info& info) {
  uint64_t generation = info.generation;
  if (generation == 0 || Ask(directory, BTRFS_IOC_WAIT_SYNC, generation)) return false;
  if (IsRefusal(errno) || errno == EACCES || errno == ENOTTY) throw SystemError{errno, "ioctl"};
  return true;
}

Members AllMembers() {
  Members all;
  for (const Members& each : ListFilesystems()) all.insert(all.end(), each.begin(), each.end());
  std::sort(all.begin(), all.end());
  return all;
}

Members MembersAt(const Fd& directory) {
  btrfs_ioctl_fs_info_args info{};
  if (!Ask(directory, BTRFS_IOC_FS_INFO, info)) return {};
  return MembersOf(Spell(ToUuid(info.fsid)));
}

Members MembersWithPath(std::string_view path) {
  return OnlyOneWith([path](DeviceNumber device) {
    const std::string link = "/sys/dev/block/" + device.ToString();
    if (const auto name = LinkedName(link); name && path == "/dev/" + *name) return true;
    const auto line = ReadKernelFile(link + "/dm/name");
    return line && std::string(path) + "\n" == "/dev/mapper/" + *line;
  });
}

Members MembersWith(DeviceNumber device) {
  return OnlyOneWith([device](DeviceNumber member) { return member == device; });
}

std::optional<btrfs_ioctl_get_subvol_info_args> SubvolumeAt(const Fd& directory) {
  btrfs_ioctl_get_subvol_info_args info{};
  if (!Ask(directory, BTRFS_IOC_GET_SUBVOL_INFO, info)) return std::nullopt;
  return info;
}

}  // namespace fsinfo::btrfs
