#include "mounts/preview.h"

namespace fsinfo {

void Preview::OfferFront(MountList& lines, std::span<const uint64_t> ids, StatmountClient& client) {
  if (front_.size() >= ids.size()) return;
  front_.reserve(ids.size());
  for (size_t i = 0; i < lines.size() && front_.size() < ids.size(); i++) {
    MountRecord& mount = lines[i];
    mount.unique_id = ids[front_.size()];
    const auto [parent, is_new] = parents_.try_emplace(mount.parent_id);
    if (const auto reply = is_new ? client.Stat(mount.unique_id, abi::kMntBasic) : std::nullopt) {
      parent->second = reply->fixed().mnt_parent_id;
    }
    mount.parent_unique_id = parent->second;
    front_.emplace_back(mount);
  }
  show_(lines, End::kFront);
}

void Preview::OfferBack(const MountList& mounts) {
  for (size_t i = 0; i < mounts.size(); i++) back_.emplace_back(mounts[i]);
  show_(mounts, End::kBack);
}

void Preview::Retract() {
  front_.clear();
  back_.clear();
}

void Preview::PutRest(const MountList& table, Reply& reply) const {
  size_t start = 0;
  size_t end = table.size();
  while (start < end && start < front_.size() && front_[start] == Ids(table[start])) start++;
  for (const Ids& shown : back_) {
    if (end == start || shown != Ids(table[end - 1])) break;
    end--;
  }
  reply.PutU32(start);
  reply.PutU32(table.size() - end);
  if (end - start == table.size()) return reply.PutMounts(table);
  MountList between;
  for (size_t i = start; i < end; i++) between.AddFrom(table, i);
  reply.PutMounts(between);
}

}  // namespace fsinfo
