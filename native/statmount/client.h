#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "statmount/decoder.h"

namespace fsinfo {

// Calls statmount about one namespace, 0 being the caller's. A reply lasts until the next call.
class StatmountClient {
 public:
  explicit StatmountClient(uint64_t namespace_id) : namespace_id_(namespace_id) {}
  StatmountClient(const StatmountClient&) = delete;
  StatmountClient& operator=(const StatmountClient&) = delete;

  // Leaves errno set when it gives nothing.
  std::optional<StatmountReply> TryStat(uint64_t id, uint64_t fields);

  // Gives nothing if there is no such mount, and throws for any other failure.
  std::optional<StatmountReply> Stat(uint64_t id, uint64_t fields);

  // Appends the mount, unless it has gone or lies outside the root.
  bool AddMount(uint64_t id, MountList& out, uint64_t extra_fields = 0);

 private:
  uint64_t namespace_id_;
  alignas(abi::Statmount) std::array<char, 4096> first_buffer_;
  std::vector<char> grown_buffer_;
  std::span<char> buffer_ = first_buffer_;
};

// The unique IDs of all mounts below `start`, in ascending order. `on_many` is called as soon as
// they prove to be hundreds.
std::vector<uint64_t> ListMountIds(uint64_t start, uint64_t namespace_id, unsigned flags = 0,
                                   const std::function<void()>& on_many = {});

}  // namespace fsinfo
