#include "mounts/preview.h"

namespace fsinfo {

void Preview::Offer(MountList& lines, std::span<const uint64_t> ids, StatmountClient& client) {
  if (shown_.size() + lines.size() > ids.size()) return;
  shown_.reserve(ids.size());
  for (size_t i = 0; i < lines.size(); i++) {
    MountRecord& mount = lines[i];
    mount.unique_id = ids[shown_.size()];
    const auto [parent, is_new] = parents_.try_emplace(mount.parent_id);
    if (const auto reply = is_new ? client.Stat(mount.unique_id, abi::kMntBasic) : std::nullopt) {
      parent->second = reply->fixed().mnt_parent_id;
    }
    mount.parent_unique_id = parent->second;
    shown_.emplace_back(mount);
  }
  show_(lines);
}

size_t Preview::CountRight(const MountList& table) const {
  size_t count = 0;
  while (count < shown_.size() && count < table.size() && shown_[count] == Ids(table[count]))
    count++;
  return count;
}

}  // namespace fsinfo
