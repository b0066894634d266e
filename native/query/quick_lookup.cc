#include "query/quick_lookup.h"

#include <fcntl.h>

#include "kept/cache.h"
#include "os/fd.h"
#include "os/support.h"
#include "os/syscalls.h"
#include "path/resolve.h"

namespace fsinfo {

// statfs(2) would be one call in place of three, but it triggers automounts.
bool QuickStatfs(std::string_view path, struct statfs& out) {
  if (HasTrailingSlash(path)) return false;
  const Fd file(open(path.data(), O_PATH | O_CLOEXEC));
  return file && fstatfs(file.get(), &out) == 0;
}

bool QuickLookup::Find(std::string_view path) {
  const MountCallSupport& support = MountCalls();
  if (!support.source || !support.listmount) return false;
  if (HasTrailingSlash(path)) return false;

  abi::Statx status;
  constexpr int kFlags = AT_NO_AUTOMOUNT | abi::kAtStatxDontSync;
  if (sys::Statx(AT_FDCWD, path.data(), kFlags, abi::kStatxMntIdUnique, status) < 0 ||
      !(status.mask & abi::kStatxMntIdUnique) ||
      sys::Statmount({.mnt_id = status.mnt_id, .param = StatmountReply::kMountFields}, reply_) <
          0) {
    return false;
  }

  const StatmountReply reply({reply_.data(), reply_.size()});
  TextWriter out(spelled_.data());
  if (!reply.SpellInto(out, spelled_.size(), record_)) return false;
  text_ = out.text();
  if (!IsAscii(text_)) record_.flags |= MountRecord::kNonAscii;
  const MountRecord::Span mount_point = record_.text[MountRecord::kMountPoint];
  return mount_point.end > mount_point.start;
}

bool QuickLookup::FindKept(std::string_view path, const Scope& scope) {
  const auto start = TableCache::Clock::now();
  abi::Statx status;
  constexpr int kFlags = AT_NO_AUTOMOUNT | abi::kAtStatxDontSync;
  if (HasTrailingSlash(path) || !TableCache::Get().HasTables() ||
      sys::Statx(AT_FDCWD, path.data(), kFlags, 0, status) < 0 ||
      !(status.mask & abi::kStatxMntId)) {
    return false;
  }
  const std::optional<CacheKey> key = CacheKey::Of(scope);
  const TableCache::Found found = key ? TableCache::Get().Find(scope, *key) : TableCache::Found();
  // A table that is younger than the statx might have given its ID to another mount.
  if (!found.table || found.read_at > start) return false;
  const auto index = found.table->Find({.id = static_cast<uint32_t>(status.mnt_id)});
  if (!index) return false;

  record_ = found.table->mounts()[*index];
  const MountText text = found.table->mounts().TextOf(*index);
  TextWriter out(spelled_.data());
  for (size_t field = 0; field < text.size(); field++) {
    if (out.size() + text[field].size() > spelled_.size()) return false;
    record_.text[field].start = out.size();
    out.Append(text[field]);
    record_.text[field].end = out.size();
  }
  text_ = out.text();
  return true;
}

}  // namespace fsinfo
