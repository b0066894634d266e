#include "watch/delta.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace fsinfo {

void Delta::Append(Delta later) {
  for (const auto& [id, rank] : later.gone) {
    changed.erase(id);
    gone.emplace(id, rank);
  }
  for (auto& [id, mount] : later.changed) changed.insert_or_assign(id, std::move(mount));
  if (later.utab) utab = std::move(later.utab);
  refreshes += later.refreshes;
  if (!later.mechanism.empty()) mechanism = later.mechanism;
}

void Delta::WriteTo(Reply& reply) const {
  std::vector<std::pair<uint64_t, uint32_t>> ranked;
  ranked.reserve(size());
  for (const auto& [id, rank] : gone) ranked.emplace_back(rank, id);
  std::sort(ranked.rbegin(), ranked.rend());
  reply.PutU32(ranked.size());
  for (const auto& [rank, id] : ranked) reply.PutU32(id);

  ranked.clear();
  for (const auto& [id, mount] : changed) ranked.emplace_back(mount.rank, id);
  std::sort(ranked.begin(), ranked.end());
  MountList mounts;
  for (const auto& [rank, id] : ranked) mounts.AddFrom(changed.at(id).alone, 0);
  reply.PutMounts(mounts);

  reply.PutU32(utab.has_value());
  if (utab) reply.PutBytes(*utab);
  reply.PutU32(refreshes);
  reply.PutBytes(mechanism);
}

}  // namespace fsinfo
