#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "os/abi.h"
#include "os/error.h"
#include "os/fd.h"
#include "os/process.h"
#include "statmount/namespace_root.h"

namespace fsinfo {

// Files that were opened inside another mount namespace, and that show it as from its root.
struct NamespaceFds {
  uint64_t namespace_id = 0;  // Whoever may enter a namespace may name it by this.
  Fd root;
  Fd mountinfo;
};

// Whose mounts a call is about.
struct Scope {
  std::shared_ptr<const Process> process;  // Null for the caller.
  bool use_statmount = true;
  const NamespaceFds* namespace_fds = nullptr;       // In place of a process, for a listing only.
  std::chrono::steady_clock::duration max_age = {};  // Of a kept table that may answer.

  Scope ForCaller() const { return {.process = nullptr, .use_statmount = use_statmount}; }
};

// The mounts of a scope, and the best way to read them. Made for one call, on its thread. It keeps
// a process's namespace alive, so it must not outlast the reading of the table.
class View {
 public:
  enum class Source {
    kMountinfo,  // mountinfo alone, which has no unique IDs.
    kBoth,       // IDs from statmount, but text from mountinfo.
    kStatmount,  // statmount tells everything.
  };

  explicit View(const Scope& scope);

  Source source() const { return source_; }
  const Process* process() const { return process_; }
  const NamespaceRoot& namespace_root() const { return namespace_root_; }
  uint64_t namespace_id() const { return namespace_root_.namespace_id; }

  // The unique IDs of all its mounts, ascending. Not for Source::kMountinfo.
  std::vector<uint64_t> ListIds() const;
  // At least the first `count` of them, in order.
  std::vector<uint64_t> ListFirstIds(size_t count) const;
  // The last few. None before Linux 6.11.
  std::vector<uint64_t> ListLastIds(size_t count) const;
  // Whether statmount spells paths as they are seen from the root.
  bool has_same_paths() const {
    return root_id_ == abi::kListFromRoot || namespace_root_.root_id != 0;
  }
  // Whether ListIds() may also name mounts that lie outside the root.
  bool lists_outside_root() const { return lists_outside_root_; }

  Fd OpenMountinfo() const;
  // Gives no descriptor, in place of an error, where /proc is missing or closed to us.
  Fd TryOpenProcFile(const char* name) const;

 private:
  void AimAtProcess();
  bool AimAt(const abi::Statx& root, const NamespaceRoot& from);

  const Process* process_;
  const NamespaceFds* namespace_fds_;
  Fd held_namespace_;  // Or the process's exit would empty it in the middle of a call.
  Source source_ = Source::kMountinfo;
  NamespaceRoot namespace_root_;
  uint64_t root_id_ = abi::kListFromRoot;
  bool lists_outside_root_ = false;
};

// Calls `read` with the scope. If statmount or listmount then fails, as under a late seccomp filter
// or a security module, calls it again for this once with mountinfo alone.
template <typename Read>
auto WithFallback(const Scope& scope, Read read) {
  try {
    return read(scope);
  } catch (const SystemError& error) {
    const std::string_view syscall = error.syscall;
    const bool is_theirs = syscall == "statmount" || syscall == "listmount";
    if (!is_theirs || error.code == ENOENT || IsShortage(error.code)) throw;
  }
  Scope fallback = scope;
  fallback.use_statmount = false;
  return read(fallback);
}

// The same for work that only reads the table.
template <typename Read>
auto WithView(const Scope& scope, Read read) {
  return WithFallback(scope, [&](const Scope& chosen) { return read(View(chosen)); });
}

}  // namespace fsinfo
