#include "mounts/idmap.h"

#include "statmount/client.h"

namespace fsinfo {

void PutIdmap(const View& view, const MountRecord& mount, Reply& reply) {
  const bool can_ask = mount.unique_id != 0 && (mount.attributes & abi::kAttrIdmap);
  StatmountClient client(view.namespace_root());
  // Kernels up to 7.0 overrun their buffer by a byte when the maps fill it. One map alone cannot.
  for (const uint64_t field : {abi::kMntUidmap, abi::kMntGidmap}) {
    const auto answer = can_ask ? client.Stat(mount.unique_id, field) : std::nullopt;
    reply.PutU32(answer && answer->Has(field));
    if (!answer || !answer->Has(field)) continue;
    const abi::Statmount& fixed = answer->fixed();
    reply.PutList(field == abi::kMntUidmap
                      ? answer->Strings(field, fixed.mnt_uidmap, fixed.mnt_uidmap_num)
                      : answer->Strings(field, fixed.mnt_gidmap, fixed.mnt_gidmap_num));
  }
}

}  // namespace fsinfo
