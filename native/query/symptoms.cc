#include "query/symptoms.h"

#include <fcntl.h>
#include <linux/fs.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>

#include "devices/btrfs.h"
#include "devices/sysfs.h"
#include "evidence/kernel_files.h"
#include "evidence/magic.h"
#include "os/files.h"
#include "os/syscalls.h"
#include "query/filesystem.h"

namespace fsinfo {
namespace {

struct Symptoms {
  enum Flag : uint32_t {
    kShutDown = 1 << 0,
    kAborted = 1 << 1,    // It has given up a transaction, and takes no more writes.
    kHasErrors = 1 << 2,  // It has some on record, which may be old.
    kUnlinked = 1 << 3,   // The file may have lost its name.
    kWantsMount = 1 << 4,
    kDeviceEmpty = 1 << 5,
    kDeviceRemoved = 1 << 6,
  };

  uint32_t flags = 0;
  std::string lost_device;
  std::optional<SystemError> failure;  // The first.
};

class HealthCheck {
 public:
  HealthCheck(const Scope& scope, Subject& subject) : scope_(scope), subject_(subject) {}

  Symptoms Run() {
    Try([this] { subject_.statfs = subject_.file.Statfs(); });
    // A server that is unreachable may have taken minutes to say so.
    if (!found_.failure) Try([this] { AskForAttributes(); });
    CheckName();
    const std::optional<DeviceNumber> device = DeviceOfFilesystem();
    if (device) Try([&] { CheckDevice(*device); });
    // A raw volume is a bind of the device's node.
    if (S_ISBLK(node_.mode)) Try([this] { CheckDevice(node_.device); });
    Try([&] { AskDriver(device); });
    return std::move(found_);
  }

 private:
  // One check that fails must not keep the others from finding its cause.
  template <typename Step>
  void Try(Step step) {
    try {
      step();
    } catch (const SystemError& error) {
      if (IsShortage(error.code)) throw;
      if (!found_.failure) found_.failure = error;
    }
  }

  Gate gate() const { return {Gate::Kind::kFilesystem, subject_.file.identity.FilesystemKey()}; }

  // Past any cache. Asking for neither times nor size keeps NFS from flushing a file's writes.
  void AskForAttributes() {
    constexpr int kForceSync = 0x2000;
    constexpr uint32_t kTypeAndMode = 0x3;
    const GatePass pass(gate());
    const int fd = subject_.file.fd;
    if (abi::Statx file; sys::Statx(fd, "", AT_EMPTY_PATH | kForceSync, kTypeAndMode, file) == 0) {
      node_ = {file.mode, {file.dev_major, file.dev_minor}, {file.rdev_major, file.rdev_minor}};
      return;
    }
    if (!IsRefusal(errno)) throw SystemError{errno, "statx"};
    struct stat file {};
    Check(sys::Restarting([&] { return fstat(fd, &file); }), "fstat");
    node_ = {file.st_mode,
             {major(file.st_dev), minor(file.st_dev)},
             {major(file.st_rdev), minor(file.st_rdev)}};
  }

  // Only the table tells a deleted root from a deleted file, or from one that has such a name.
  void CheckName() {
    const std::optional<std::string> path = PathOfDescriptor(subject_.file.fd);
    if (!path || path->ends_with(" (deleted)")) {
      found_.flags |= Symptoms::kUnlinked | Symptoms::kWantsMount;
    }
  }

  std::optional<DeviceNumber> DeviceOfFilesystem() const {
    constexpr uint32_t kMtdMajor = 31;  // Raw flash has such a number, with no block device.
    const MountList& mount = subject_.mount;
    const auto& told = subject_.file.identity.device;
    DeviceNumber number = told ? DeviceNumber{told->major, told->minor} : node_.holder;
    if (!mount.empty()) number = {mount[0].major, mount[0].minor};
    return number.major == 0 || number.major == kMtdMajor ? std::nullopt : std::optional(number);
  }

  static std::string FolderOf(DeviceNumber device) { return "/sys/dev/block/" + device.ToString(); }

  void CheckDevice(DeviceNumber device) { CheckDevice(FolderOf(device), device.ToString()); }

  // `link` leads to the device's folder in sysfs. `name` is for one that has none any more.
  void CheckDevice(const std::string& link, const std::string& name) {
    const std::optional<std::string> size = ReadKernelFile(link + "/size");
    if (size && *size != "0\n") return;
    if (!size && errno != ENOENT && errno != ENODEV) throw SystemError{errno, "open"};
    if (!size) RequireSysfs();
    found_.flags |= size ? Symptoms::kDeviceEmpty : Symptoms::kDeviceRemoved;
    found_.lost_device = LinkedName(link).value_or(name);
  }

  void AskDriver(std::optional<DeviceNumber> device) {
    const auto magic = static_cast<uint32_t>(subject_.statfs.f_type);
    const auto is = [&](uint32_t wanted) {
      return magic == wanted && (device || HasOwnMagic(subject_.file.fd, 0));
    };
    if (is(EXT4_SUPER_MAGIC) && device) CheckErrorCount(*device);
    if (is(EXT4_SUPER_MAGIC) || is(XFS_SUPER_MAGIC)) return AskForXattr();
    if (is(OVERLAYFS_SUPER_MAGIC)) return AskForXattr();  // It passes the question to a layer.
    if (is(F2FS_SUPER_MAGIC)) return ThroughDirectory([this](const Fd& each) { AskF2fs(each); });
    if (is(BTRFS_SUPER_MAGIC)) ThroughDirectory([this](const Fd& each) { AskBtrfs(each); });
  }

  void CheckErrorCount(DeviceNumber device) {
    const std::string name = LinkedName(FolderOf(device)).value_or("");
    if (ReadKernelFile("/sys/fs/ext4/" + name + "/errors_count").value_or("0\n") != "0\n") {
      found_.flags |= Symptoms::kHasErrors | Symptoms::kWantsMount;
    }
  }

  // Both drivers check for a shutdown before they look for an attribute, which makes this the one
  // question without side effects that ext4 then refuses. Anyone may ask for a name of this kind.
  void AskForXattr() {
    constexpr const char* kName = "security.fsinfo";
    {
      const GatePass pass(gate());
      const ssize_t size = getxattr(NameInProc(subject_.file.fd).c_str(), kName, nullptr, 0);
      if (size >= 0 || errno != ENOENT) return NoteProbe(size, "getxattr");
    }
    ThroughDirectory([&](const Fd& directory) {  // There is no /proc.
      NoteProbe(fgetxattr(directory.get(), kName, nullptr, 0), "fgetxattr");
    });
  }

  // It refuses every ioctl of its own once it has stopped making checkpoints.
  void AskF2fs(const Fd& directory) {
    long version = 0;
    NoteProbe(ioctl(directory.get(), FS_IOC_GETVERSION, &version), "ioctl");
  }

  void NoteProbe(long result, const char* syscall) {
    if (result >= 0 || errno == ENODATA || errno == EOPNOTSUPP) return;
    // A layer may be any filesystem, whose EIO need not mean a shutdown.
    const bool is_overlay = subject_.statfs.f_type == OVERLAYFS_SUPER_MAGIC;
    if (errno != EIO || is_overlay) throw SystemError{errno, syscall};
    found_.flags |= Symptoms::kShutDown;
  }

  void AskBtrfs(const Fd& directory) {
    const btrfs::Info info = btrfs::InfoAt(directory);
    const std::string folder = btrfs::DevicesFolder(info);
    const std::vector<std::string> names = ListKernelFolder(folder);
    if (names.empty()) RequireSysfs();
    for (const std::string& name : names) CheckDevice(folder + name, name);

    // statfs does not say whether it is the mount that is read-only, or the filesystem.
    if (!(subject_.statfs.f_flags & ST_RDONLY)) return;
    found_.flags |= Symptoms::kWantsMount;
    const MountList& mount = subject_.mount;
    if (!mount.empty() && mount.TextOf(0)[MountRecord::kSuperOptions].starts_with("ro") &&
        btrfs::HasAborted(directory, info)) {
      found_.flags |= Symptoms::kAborted;
    }
  }

  // Other files are never opened: that would break leases, and closing them would drop locks.
  template <typename Ask>
  void ThroughDirectory(Ask ask) {
    if (!S_ISDIR(node_.mode)) subject_.file = OpenDirectoryOfFilesystem(scope_, subject_);
    if (!subject_.file) {
      throw SystemError{ENOTDIR, "open",
                        "this filesystem tells its condition only through a directory, and none of "
                        "its directories is in sight"};
    }
    const GatePass pass(gate());
    const Fd directory = OpenAt(subject_.file.fd, ".", O_RDONLY | O_DIRECTORY);
    Check(directory.get(), "open");
    ask(directory);
  }

  const Scope& scope_;
  Subject& subject_;
  Node node_;
  Symptoms found_;
};

}  // namespace

void PutSymptoms(const Scope& scope, Subject& subject, Reply& reply) {
  reply.PutU32(static_cast<bool>(subject.file));
  if (!subject.file) return;
  const Symptoms symptoms = HealthCheck(scope, subject).Run();
  reply.PutU32(symptoms.flags);
  reply.PutBytes(symptoms.lost_device);
  reply.PutU32(symptoms.failure.has_value());
  if (symptoms.failure) reply.PutError(*symptoms.failure);
}

}  // namespace fsinfo
