#include "query/subject.h"

#include <linux/magic.h>

#include <cstring>

#include "mounts/elsewhere.h"
#include "os/files.h"
#include "os/support.h"
#include "pool/pool.h"
#include "query/misses.h"
#include "query/mount_root.h"

namespace fsinfo {
namespace {

// No call fails when a mount is replaced between two looks, so there is no errno to go by, and a
// process that mounts in a loop could do so for ever. This only bounds that. It leaves room for
// four times the longest run of equal looks that LooksToTrustMiss asks for.
constexpr int kMaxAttempts = 256;

// The needs for which the target must be open in the end.
constexpr uint32_t kNeedsOfFile = kNeedStatfs | kNeedRealPath | kNeedSymptoms;

// What the target was at one moment. A small ID is soon another mount's, even at the same path.
struct Fingerprint {
  Fingerprint() = default;
  explicit Fingerprint(const Subject& subject)
      : mount(subject.file.identity.mount), device(subject.file.identity.device) {
    if (mount.unique_id != 0) return;
    std::memcpy(&fsid, &subject.statfs.f_fsid, sizeof fsid);
    // Before Linux 5.13 every tmpfs has the same one.
    if (fsid == 0 && subject.statfs.f_type == TMPFS_MAGIC) fsid = subject.statfs.f_blocks;
  }
  bool operator==(const Fingerprint&) const = default;

  MountKey mount;
  std::optional<Identity::Device> device;
  uint64_t fsid = 0;
};

bool LiesOn(const MountList& mount, const std::string& path) {
  const std::string mount_point(mount.TextOf(0)[MountRecord::kMountPoint]);
  const bool climbs = path.find("/../") != std::string::npos || path.ends_with("/..");
  return path.starts_with('/') && !climbs &&
         (PathBelow(mount_point, path) || path == mount_point + " (deleted)");
}

class SubjectFinder {
 public:
  SubjectFinder(const Scope& scope, uint32_t needs, const ReadMore& read_more)
      : scope_(scope),
        needs_(needs),
        read_more_(read_more),
        wants_unique_id_(scope.use_statmount && MountCalls().statmount && MountCalls().listmount) {}

  Subject ByDescriptor(int fd) {
    subject_.file = OpenFile(fd, wants_unique_id_);
    if ((needs_ & kNeedMount) && ReadMountOfFile() != Search::kFound) DescribeOutOfSight();
    AskFile();
    return std::move(subject_);
  }

  // Looks at the path, lets go of it, reads the table and, if need be, looks again.
  Subject ByPath(const Path& path, PathRules rules) {
    if (!(needs_ & kNeedMount)) {
      Open(path, rules);
      return std::move(subject_);
    }
    IdentifyPath(path, rules);
    for (int attempt = 0, repeats = 1; attempt < kMaxAttempts; attempt++) {
      const Fingerprint before(subject_);
      subject_.file.Close();
      const Search search = ReadMountOfFile();
      const bool found = search == Search::kFound;
      // Below a root, the name is not spelt as in the table.
      const bool certain = found && (before.mount.unique_id != 0 || table_held_ ||
                                     (!path.root && LiesOn(subject_.mount, path.name)));
      if (certain && !(needs_ & kNeedsOfFile)) return std::move(subject_);
      const int enough = found ? 2 : LooksToTrustMiss(process(), path, rules, before.mount, search);

      Open(path, rules);
      repeats = Fingerprint(subject_) == before ? repeats + 1 : 1;
      if (repeats >= enough && (!found || certain || RealPathAgrees(repeats))) {
        if (!found) DescribeOutOfSight();
        return std::move(subject_);
      }
    }
    throw KeepsChanging();
  }

  Subject ByKey(MountKey key) {
    for (int attempt = 0; attempt < kMaxAttempts; attempt++) {
      const Fingerprint before(subject_);
      subject_.file.Close();
      ReadMountOfKey(key);
      // The way to a mount may be closed or hang, and the mount itself says more than its identity.
      if (!(needs_ & kNeedsOfFile)) return std::move(subject_);
      subject_.file = OpenMountRoot(scope_, subject_.mount);
      if (!subject_.file) {
        ReadMountOfKey(key);  // It may have gone, and not be covered.
        return std::move(subject_);
      }
      AskFile();
      const bool is_one_mount = subject_.mount[0].unique_id != 0 || !(needs_ & kNeedMount);
      if (is_one_mount || Fingerprint(subject_) == before) return std::move(subject_);
    }
    throw KeepsChanging();
  }

 private:
  static SystemError KeepsChanging() {
    return {EAGAIN, "read", "the target's mount is replaced faster than the table can be read"};
  }

  // Learns no more than a Fingerprint needs, where it can in one system call and with no
  // descriptor.
  void IdentifyPath(const Path& path, PathRules rules) {
    Identity& identity = subject_.file.identity;
    if (scope_.process == nullptr) {
      identity = TryIdentifyPath(path, rules, wants_unique_id_).value_or(Identity{});
    }
    if (identity.mount == MountKey{}) {
      subject_.file = OpenFile(OpenPath(process(), path, rules), wants_unique_id_, path.name);
    }
    if (identity.mount.unique_id != 0 || !(needs_ & kNeedStatfs)) return;
    subject_.file ? AskFile() : Open(path, rules);
  }

  void Open(const Path& path, PathRules rules) {
    Fd opened = OpenPath(process(), path, rules);
    // On the pool, even a bare statfs must know whose gate to wait at.
    if (needs_ == kNeedStatfs && !Pool::OnPoolThread()) {
      subject_.file.fd = opened.get();
      subject_.file.opened = std::move(opened);
    } else {
      subject_.file = OpenFile(std::move(opened), wants_unique_id_, path.name);
    }
    AskFile();
  }

  void AskFile() {
    if (needs_ & kNeedStatfs) subject_.statfs = subject_.file.Statfs();
    if (!(needs_ & kNeedRealPath)) return;
    const std::optional<std::string> path = RealPath();
    if (!path) throw SystemError{errno, "readlink", errno == ENOENT ? "this needs /proc" : ""};
    subject_.real_path = *path;
  }

  std::optional<std::string> RealPath() const {
    std::optional<std::string> path = PathOfDescriptor(subject_.file.fd);
    if (!path || process() == nullptr || !path->starts_with('/')) return path;
    return PathBelow(process()->ReadLink("root"), *path).value_or("");
  }

  // Whether the line that was read is that of the file's mount, and not of one that had its small
  // ID meanwhile. The path of a directory that was moved out from under its bind never agrees, and
  // nothing tells that from a race but that it lasts. Each equal look in a row would need the race
  // to be won again, at the cost of a read of the table, so a few are enough.
  bool RealPathAgrees(int repeats) const {
    constexpr int kEnough = 16;
    const std::optional<std::string> path = RealPath();
    return !path || LiesOn(subject_.mount, *path) || repeats >= kEnough;
  }

  Search ReadMountOfFile() {
    const MountKey key = subject_.file.identity.mount;
    if (key == MountKey{}) {
      throw SystemError{ENOSYS, "statx", "neither statx nor /proc tells which mount holds a file"};
    }
    subject_.mount.Clear();
    TableAccess table(scope_);
    const Search search = FindInSight(table, key);
    if (search == Search::kFound && read_more_) read_more_(table, subject_.mount);
    table_held_ = table.HeldSince(started_);
    return search;
  }

  // A caller without privilege is refused the mount around its chroot. Only mountinfo tells that
  // from a refusal of the call itself, and a chroot often has no /proc.
  Search FindInSight(TableAccess& table, MountKey key) {
    try {
      return table.Find(key, needs_, subject_.mount);
    } catch (const SystemError& error) {
      if (error.code != EPERM || table.view().TryOpenProcFile("mountinfo")) throw;
      return Search::kMissed;
    }
  }

  void ReadMountOfKey(MountKey key) {
    subject_.mount.Clear();
    TableAccess table(scope_);
    if (table.Find(key, needs_, subject_.mount) != Search::kFound) {
      const std::string name = key.unique_id != 0 ? "unique ID " + std::to_string(key.unique_id)
                                                  : "ID " + std::to_string(key.id);
      const bool by_mountinfo = table.view().source() == View::Source::kMountinfo;
      throw SystemError{ENOENT, by_mountinfo ? "read" : "statmount", "no mount has the " + name};
    }
    if (read_more_) read_more_(table, subject_.mount);
  }

  // The file is open.
  void DescribeOutOfSight() {
    TableAccess table(scope_);
    if (!FindMountOutsideRoot(table.view(), subject_.file.identity.mount, subject_.mount)) {
      FindMountOfFile(table.view(), subject_.file.fd, subject_.mount);
    }
    // It may have just been moved into sight.
    if (subject_.has_visible_mount() && read_more_) read_more_(table, subject_.mount);
  }

  const Process* process() const { return scope_.process.get(); }

  const Scope& scope_;
  const uint32_t needs_;
  const ReadMore& read_more_;
  // If another process's view then has none, FindMount fails, and WithFallback starts again.
  const bool wants_unique_id_;
  const TableCache::Clock::time_point started_ = TableCache::Clock::now();
  bool table_held_ = false;  // From before the first look, so no ID has changed hands.
  Subject subject_;
};

}  // namespace

Subject FindSubject(const Scope& scope, const Query& query, uint32_t needs,
                    const ReadMore& read_more) {
  SubjectFinder finder(scope, needs, read_more);
  if (const auto* path = std::get_if<Path>(&query.target)) return finder.ByPath(*path, query.rules);
  if (const auto* key = std::get_if<MountKey>(&query.target)) return finder.ByKey(*key);
  return finder.ByDescriptor(std::get<int>(query.target));
}

}  // namespace fsinfo
