#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "os/fd.h"
#include "os/process.h"
#include "path/identity.h"
#include "path/path.h"
#include "pool/gate.h"

namespace fsinfo {

// Resolves a path one name at a time, for what the kernel's own walk cannot do: keep inside a
// root on any kernel, make what is missing, know which filesystem it is waiting for, and stop at a
// cover. It holds only the directory that it is in. Inside a root the kernel is never given `..` or
// a symlink, so neither can lead out, whatever is renamed meanwhile.
class PathWalker {
 public:
  // Null stands for the caller. With a `route` of small mount IDs, it fails with ENOENT rather
  // than look a name up in any other mount.
  explicit PathWalker(const Process* process, std::span<const uint32_t> route = {})
      : process_(process), route_(route) {}

  // Gives an O_PATH descriptor.
  Fd Walk(const Path& path, PathRules rules, std::optional<Creation> creation = std::nullopt);

  // The gate of the directory in which the last name was looked up.
  Gate last_gate() const { return {Gate::Kind::kDirectory, current_identity_.FilesystemKey()}; }

  bool followed_link_in_proc() const { return followed_link_in_proc_; }

 private:
  void Push(std::string_view path);
  void StartAtRoot();
  void Start(const Path& path);
  void GoUp();
  void CheckMaySearch();
  void Step(const std::string& name, bool follow, bool automount);
  Fd LookUp(const std::string& name, bool follow, bool automount);
  Fd OpenOrMake(const std::string& name, int flags) const;
  Fd Follow(const std::string& name, const Fd& link, const std::optional<std::string>& target);
  bool IsAtEnd() const;
  void PassDirectory(std::optional<GatePass>& pass) const;
  Gate NameGate(const std::string& name) const;
  void Enter(Fd next);

  const Process* process_;
  std::span<const uint32_t> route_;
  Path path_;
  PathRules rules_;
  std::optional<Creation> creation_;
  std::vector<std::string> pending_;  // The next name is last. A final slash is an empty one.
  size_t own_names_ = SIZE_MAX;  // While a link's text is walked, how many of those come after it.
  std::string walked_;           // From the start to `current_`, free of symlinks.
  std::optional<std::string> base_;  // That of the path, unless the start is the root.
  Fd current_;
  Identity current_identity_;  // Only where gates or the route need it.
  int symlinks_ = 0;
  bool restarts_ = false;  // The last step met an absolute link.
  bool followed_link_in_proc_ = false;
};

}  // namespace fsinfo
