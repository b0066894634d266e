#include "namespaces/outside.h"

#include <algorithm>
#include <unordered_set>

#include "os/error.h"
#include "os/support.h"
#include "statmount/client.h"

namespace fsinfo {
namespace {

// The mount that all others hang from, and that no process sees: rootfs, or from Linux 7.0 nullfs.
// Only privilege may ask about it. 0 if a mount on the way there has gone.
uint64_t FindBase(const NamespaceRoot& from, StatmountClient& client) {
  const std::vector<uint64_t> oldest = ListMountIdsAfter(0, from, 1);
  for (uint64_t id = oldest.empty() ? 0 : oldest[0]; id != 0;) {
    const auto reply = client.Stat(id, abi::kMntBasic);
    if (!reply) break;
    if (reply->fixed().mnt_parent_id == id) return id;
    id = reply->fixed().mnt_parent_id;
  }
  return 0;
}

// Of the mounts stacked on `/`, the one that no other stands on.
std::optional<size_t> FindTopOfRoot(const MountList& mounts) {
  std::vector<size_t> stack;
  std::unordered_set<uint64_t> covered;
  for (size_t i = 0; i < mounts.size(); i++) {
    if (mounts.TextOf(i)[MountRecord::kMountPoint] != "/") continue;
    stack.push_back(i);
    covered.insert(mounts[i].parent_unique_id);
  }
  std::erase_if(stack, [&](size_t i) { return covered.contains(mounts[i].unique_id); });
  return stack.size() == 1 ? std::optional(stack[0]) : std::nullopt;
}

std::optional<MountList> ReadOnce(const NamespaceRoot& from) {
  StatmountClient client(from);
  const uint64_t base = FindBase(from, client);
  if (base == 0) return std::nullopt;

  MountList all;
  for (const uint64_t id : ListMountIds(base, from)) {
    const auto reply = client.Stat(id, StatmountReply::kMountFields);
    if (!reply) continue;
    // statmount takes the oldest mount on the base for `/`, wherever it is. If there are several,
    // as when an initramfs has left some behind, its paths are not to be trusted.
    if (reply->MountPoint().empty()) return std::nullopt;
    reply->AddTo(all);
  }

  const std::optional<size_t> top = FindTopOfRoot(all);
  if (!top) return std::nullopt;
  if (all[*top].parent_unique_id == base) return all;
  const std::vector<uint64_t> below = ListMountIds(all[*top].unique_id, from);
  MountList seen;
  for (size_t i = 0; i < all.size(); i++) {
    const uint64_t id = all[i].unique_id;
    if (i == *top || std::ranges::binary_search(below, id)) seen.AddFrom(all, i);
  }
  return seen;
}

}  // namespace

std::optional<MountList> TryReadFromOutside(const NamespaceRoot& from) {
  if (from.namespace_id == 0 || !MountCalls().source) return std::nullopt;
  // A root that is changing, as when a container starts, looks like one that statmount cannot
  // describe, and no error tells them apart. To give up only sends the caller a dearer way.
  constexpr int kAttempts = 3;
  for (int attempt = 0; attempt < kAttempts; attempt++) {
    try {
      if (auto mounts = ReadOnce(from)) return mounts;
    } catch (const SystemError& error) {
      if (IsShortage(error.code)) throw;
      if (error.code != ENOENT) break;
    }
  }
  return std::nullopt;
}

}  // namespace fsinfo
