#include "statmount/client.h"

#include "os/error.h"
#include "os/syscalls.h"

namespace fsinfo {
namespace {

constexpr size_t kMaxBufferSize = size_t{1} << 28;

// The kernel allocates for every slot offered, and each further page resumes the walk.
constexpr size_t kFirstPage = 512;
constexpr size_t kLaterPages = 8192;

}  // namespace

std::optional<StatmountReply> StatmountClient::TryStat(uint64_t id, uint64_t fields) {
  const abi::MountRequest request{.mnt_id = id, .param = fields, .mnt_ns_id = namespace_id_};
  while (sys::Statmount(request, buffer_) < 0) {
    if (errno != EOVERFLOW || buffer_.size() >= kMaxBufferSize) return std::nullopt;
    grown_buffer_.resize(buffer_.size() * 4);  // The kernel does not say how much it needs.
    buffer_ = grown_buffer_;
  }
  return StatmountReply({buffer_.data(), buffer_.size()});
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

std::vector<uint64_t> ListMountIds(uint64_t start, uint64_t namespace_id, unsigned flags,
                                   const std::function<void()>& on_many) {
  std::vector<uint64_t> ids;
  for (size_t page = kFirstPage;; page = kLaterPages) {
    const size_t listed = ids.size();
    const abi::MountRequest request{
        .mnt_id = start, .param = ids.empty() ? 0 : ids.back(), .mnt_ns_id = namespace_id};
    ids.resize(listed + page);
    const size_t count =
        Check(sys::Listmount(request, std::span(ids).subspan(listed), flags), "listmount");
    ids.resize(listed + count);
    if (count < page) return ids;
    if (listed == 0 && on_many) on_many();
  }
}

}  // namespace fsinfo
