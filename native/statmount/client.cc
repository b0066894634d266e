#include "statmount/client.h"

#include "os/error.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

constexpr size_t kMaxBufferSize = size_t{1} << 28;

// The kernel allocates for every slot offered, and each further page resumes the walk.
constexpr size_t kFirstPage = 512;
constexpr size_t kLaterPages = 8192;

// 0 if the mount has gone, or lies outside statmount's root and we lack the privilege to ask.
uint64_t ParentOf(uint64_t id, const NamespaceRoot& from) {
  abi::Statmount mount{};
  const std::span bytes(reinterpret_cast<char*>(&mount), sizeof mount);
  if (sys::Statmount(from.Request(id, abi::kMntBasic), bytes) < 0) ThrowIfShortage("statmount");
  return mount.mnt_parent_id;
}

}  // namespace

std::optional<StatmountReply> StatmountClient::Call(const abi::MountRequest& request,
                                                    unsigned flags) {
  while (sys::Statmount(request, buffer_, flags) < 0) {
    ThrowIfShortage("statmount");
    if (errno != EOVERFLOW || buffer_.size() >= kMaxBufferSize) return std::nullopt;
    grown_buffer_.resize(buffer_.size() * 4);  // The kernel does not say how much it needs.
    buffer_ = grown_buffer_;
  }
  return StatmountReply({buffer_.data(), buffer_.size()});
}

std::optional<StatmountReply> StatmountClient::TryStat(uint64_t id, uint64_t fields) {
  if (from_.root_id == 0 || !(fields & abi::kMntPoint)) return Call(from_.Request(id, fields));
  const auto reply = Call(from_.Request(id, fields | abi::kMntBasic));
  // As the kernel does for a mount outside its own root.
  auto& mount = *reinterpret_cast<abi::Statmount*>(buffer_.data());
  if (reply && !IsUnderRoot(mount)) mount.mask &= ~uint64_t{abi::kMntPoint};
  return reply;
}

std::optional<StatmountReply> StatmountClient::TryStatFile(int file, uint64_t fields) {
  return Call({.fd = file, .param = fields}, abi::kStatmountByFd);
}

bool StatmountClient::IsUnderRoot(const abi::Statmount& mount) {
  if (mount.mnt_id == from_.root_id) return true;
  // Marking on the way ends the climb at the lowest mount, which is its own parent.
  std::vector<uint64_t> climbed;
  uint64_t id = mount.mnt_parent_id;
  for (; id != 0 && id != from_.root_id && under_root_.try_emplace(id, false).second;
       id = ParentOf(id, from_)) {
    climbed.push_back(id);
  }
  const bool under_root = id == from_.root_id || (id != 0 && under_root_[id]);
  for (const uint64_t ancestor : climbed) under_root_[ancestor] = under_root;
  return under_root;
}

std::optional<StatmountReply> StatmountClient::Stat(uint64_t id, uint64_t fields) {
  std::optional<StatmountReply> reply = TryStat(id, fields);
  // From Linux 6.11, an ID too small to be a unique one is EINVAL.
  if (!reply && errno != ENOENT && errno != EINVAL) throw SystemError{errno, "statmount"};
  return reply;
}

bool StatmountClient::AddMount(uint64_t id, MountList& out, uint64_t extra_fields) {
  const auto reply = Stat(id, StatmountReply::kMountFields | extra_fields);
  if (!reply || reply->MountPoint().empty()) return false;
  reply->AddTo(out);
  return true;
}

std::vector<uint64_t> ListMountIds(uint64_t start, const NamespaceRoot& from, unsigned flags) {
  std::vector<uint64_t> ids;
  for (size_t page = kFirstPage;; page = kLaterPages) {
    const size_t listed = ids.size();
    const abi::MountRequest request = from.Request(start, ids.empty() ? 0 : ids.back());
    ids.resize(listed + page);
    const size_t count =
        Check(sys::Listmount(request, std::span(ids).subspan(listed), flags), "listmount");
    ids.resize(listed + count);
    if (count < page) return ids;
  }
}

std::vector<uint64_t> ListIdsBelow(uint64_t id, const NamespaceRoot& from) {
  try {
    return ListMountIds(id, from);
  } catch (const SystemError& error) {
    if (error.code != ENOENT) throw;
    return {};
  }
}

std::vector<uint64_t> ListMountIdsAfter(uint64_t last, const NamespaceRoot& from, size_t count) {
  std::vector<uint64_t> ids(count);
  ids.resize(Check(sys::Listmount(from.Request(abi::kListFromRoot, last), ids), "listmount"));
  return ids;
}

}  // namespace fsinfo
