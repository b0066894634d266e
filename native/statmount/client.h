#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "statmount/decoder.h"
#include "statmount/namespace_root.h"

namespace fsinfo {

// Calls statmount in one namespace. A reply lasts until the next call.
class StatmountClient {
 public:
  explicit StatmountClient(const NamespaceRoot& from) : from_(from) {}
  StatmountClient(const StatmountClient&) = delete;
  StatmountClient& operator=(const StatmountClient&) = delete;

  // Leaves errno set when it gives nothing. Throws only for a shortage.
  std::optional<StatmountReply> TryStat(uint64_t id, uint64_t fields);

  // The same for the mount of an open file, wherever that is. Linux 7.0.
  std::optional<StatmountReply> TryStatFile(int file, uint64_t fields);

  // Gives nothing if there is no such mount, and throws for any other failure.
  std::optional<StatmountReply> Stat(uint64_t id, uint64_t fields);

  // Appends the mount, unless it has gone or lies outside the root.
  bool AddMount(uint64_t id, MountList& out, uint64_t extra_fields = 0);

 private:
  std::optional<StatmountReply> Call(const abi::MountRequest& request, unsigned flags = 0);
  bool IsUnderRoot(const abi::Statmount& mount);

  NamespaceRoot from_;
  std::unordered_map<uint64_t, bool> under_root_;  // For the ancestors that were asked about.
  alignas(abi::Statmount) std::array<char, 4096> first_buffer_;
  std::vector<char> grown_buffer_;
  std::span<char> buffer_ = first_buffer_;
};

// The unique IDs of all mounts below `start`, in ascending order.
std::vector<uint64_t> ListMountIds(uint64_t start, const NamespaceRoot& from, unsigned flags = 0);

// The same for a mount that may have gone, and then has nothing below it.
std::vector<uint64_t> ListIdsBelow(uint64_t id, const NamespaceRoot& from);

// The first `count` IDs after `last`, of those at or below statmount's own root.
std::vector<uint64_t> ListMountIdsAfter(uint64_t last, const NamespaceRoot& from, size_t count);

}  // namespace fsinfo
