#include "path/walker.h"

#include <fcntl.h>
#include <sys/vfs.h>

#include <algorithm>
#include <array>
#include <functional>
#include <utility>

#include "os/abi.h"
#include "os/error.h"
#include "os/files.h"
#include "path/links.h"
#include "path/resolve.h"
#include "pool/pool.h"

namespace fsinfo {
namespace {

constexpr int kMaxSteps = 100'000;  // Each `..` walks again from the start.

// A daemon can answer statfs and yet hang on any name, of which there is no end. These are the
// magic numbers of the catalogue's daemons and automounters, and a test holds the two together.
bool HasDaemon(const struct statfs& status) {
  constexpr std::array<uint32_t, 3> kDaemonMagics{0x0187, 0x65735546, 0x786f4256};
  return std::ranges::count(kDaemonMagics, static_cast<uint32_t>(status.f_type)) > 0;
}

}  // namespace

Fd PathWalker::Walk(const Path& path, PathRules rules, std::optional<Creation> creation) {
  if (path.name.empty()) throw SystemError{ENOENT, "open"};
  path_ = path;
  rules_ = rules;
  creation_ = creation;
  Start(path);
  for (int steps = 0; !pending_.empty(); steps++) {
    if (steps == kMaxSteps) throw SystemError{ELOOP, "open"};
    const std::string name = std::move(pending_.back());
    pending_.pop_back();
    const bool last = pending_.empty();
    if (pending_.size() < own_names_) own_names_ = SIZE_MAX;
    if (name == "." || name == "..") {
      CheckMaySearch();
      if (name == "..") GoUp();
    } else if (!name.empty()) {
      Step(name, !last || rules.follow_symlinks, !last || rules.automount);
      // Not within the step, whose gates the way to the root may need.
      if (std::exchange(restarts_, false)) StartAtRoot();
    }
  }
  return std::move(current_);
}

void PathWalker::Push(std::string_view path) {
  if (path.ends_with('/')) pending_.emplace_back();  // What comes before must be a directory.
  while (!path.empty()) {
    const size_t start = path.rfind('/') + 1;
    if (start < path.size()) pending_.emplace_back(path.substr(start));
    path = path.substr(0, start == 0 ? 0 : start - 1);
  }
}

void PathWalker::StartAtRoot() {
  base_.reset();
  walked_.clear();
  current_ = Fd();  // The way to the root can hang.
  Enter(OpenRoot(process_, path_));
}

void PathWalker::Start(const Path& path) {
  const bool needs_base = path.is_relative() && path.base.empty();
  Path based = path;
  if (needs_base) based.base = WorkingDirectory(process_);
  FixedPath fixed(process_, based);
  Push(fixed.name());
  if (path.root || fixed.name().starts_with('/')) return StartAtRoot();
  base_ = based.base;
  walked_.clear();
  Enter(fixed.TakeStart());
}

void PathWalker::GoUp() {
  const bool leaves_start = walked_.empty() && base_;
  if (leaves_start && !base_->starts_with('/')) {
    throw SystemError{ENOENT, "open", "the process's working directory is outside its root"};
  }
  std::string path = leaves_start ? *base_ : walked_;
  path.erase(std::min(path.rfind('/'), path.size()));
  Start(base_ && !leaves_start ? Path("." + path + "/", *base_) : Path(path + "/"));
}

// Even for a dot the kernel asks the directory's filesystem for permission, which can hang.
void PathWalker::CheckMaySearch() {
  std::optional<GatePass> pass;
  PassDirectory(pass);
  const Fd itself = OpenAt(current_.get(), ".", O_PATH);
  Check(itself.get(), "open");
}

void PathWalker::Step(const std::string& name, bool follow, bool automount) {
  if (!route_.empty() && std::ranges::find(route_, current_identity_.mount.id) == route_.end()) {
    throw SystemError{ENOENT, "open"};
  }
  const GatePass pass(NameGate(name));
  // A cached name needs nothing of its directory's filesystem, so it does not wait for that.
  const int flags = (follow ? 0 : O_NOFOLLOW) | (automount ? O_DIRECTORY : 0);
  Fd next = OpenCachedAt(current_.get(), name.c_str(), flags, abi::kResolveNoSymlinks);
  if (!next) next = LookUp(name, follow, automount);
  if (next) {
    walked_.append("/").append(name);
    Enter(std::move(next));
  }
}

// Gives nothing for a symlink, whose text is then what the walk goes on with. The name is opened
// before it is judged, since it may be another file's a moment later.
Fd PathWalker::LookUp(const std::string& name, bool follow, bool automount) {
  std::optional<GatePass> pass;
  PassDirectory(pass);
  if (automount) {  // O_DIRECTORY is what triggers one.
    if (Fd directory = OpenOrMake(name, O_DIRECTORY)) return directory;
    if (errno != ENOTDIR) throw SystemError{errno, "open"};
  }
  Fd next = OpenOrMake(name, 0);
  Check(next.get(), "open");
  if (!follow) return next;

  const std::optional<std::string> target = ReadLinkAt(next.get(), "");
  if (!target && errno != ENOENT && errno != EINVAL) throw SystemError{errno, "open"};
  // In the /proc of a PID namespace that we are not in, these two cannot even be read.
  const bool is_self = (name == "self" || name == "thread-self") && IsInProc(next);
  if (target || is_self) return Follow(name, next, target);
  if (!pending_.empty() && !S_ISDIR(StatusOf(next).st_mode)) throw SystemError{ENOTDIR, "open"};
  return next;
}

Fd PathWalker::OpenOrMake(const std::string& name, int flags) const {
  const auto open = [&] {
    return OpenAt(current_.get(), name.c_str(), O_PATH | O_NOFOLLOW | flags);
  };
  Fd file = open();
  if (file || errno != ENOENT || !creation_) return file;
  if (pending_.size() >= own_names_ && !creation_->follows_dangling_links) return file;
  // Neither call follows a link, and neither opens what another may have put there first.
  const mode_t mode = creation_->directory_mode;
  const bool is_file = creation_->ends_in_file && IsAtEnd();
  if (is_file && !pending_.empty()) throw SystemError{ENOTDIR, "open"};
  const int result = is_file ? mknodat(current_.get(), name.c_str(), S_IFREG | (mode & 0666), 0)
                             : mkdirat(current_.get(), name.c_str(), mode);
  if (result == 0 || errno == EEXIST) return open();
  const char* reason =
      errno == EOVERFLOW
          ? "this filesystem belongs to a user namespace that does not map the caller's IDs"
          : "";
  throw SystemError{errno, is_file ? "mknod" : "mkdir", reason};
}

Fd PathWalker::Follow(const std::string& name, const Fd& link,
                      const std::optional<std::string>& target) {
  if (rules_.refuse_symlinks || ++symlinks_ > kMaxSymlinks) throw SystemError{ELOOP, "open"};
  CheckMayFollow(process_, current_, link, IsAtEnd());
  // A link in /proc answers for whoever reads it: `self` would be us.
  if (IsInProc(link)) {
    if (process_ != nullptr) {
      throw SystemError{ELOOP, "open", "a link in /proc cannot be followed for another process"};
    }
    if (!path_.root) {
      followed_link_in_proc_ = true;
      return Fd(Check(OpenAt(current_.get(), name.c_str(), O_PATH).release(), "open"));
    }
    if (IsMagicLink(link)) {
      throw SystemError{ELOOP, "open", "a magic link in /proc could lead out of the root"};
    }
  }
  if (!target || target->empty()) throw SystemError{ENOENT, "open"};
  own_names_ = std::min(own_names_, pending_.size());
  Push(*target);
  restarts_ = target->starts_with('/');
  return {};
}

bool PathWalker::IsAtEnd() const { return std::ranges::all_of(pending_, &std::string::empty); }

// Look-ups that are stuck may each wait for an automount of its own, or all for this filesystem.
// statfs tells which. If it hangs too, the rest wait for that one thread.
void PathWalker::PassDirectory(std::optional<GatePass>& pass) const {
  struct statfs status {};
  if (Pool::IsContested(last_gate())) {
    const GatePass asking({Gate::Kind::kFilesystem, current_identity_.FilesystemKey()});
    fstatfs(current_.get(), &status);
  }
  if (pass.emplace(last_gate(), GatePass::IfRoom{})) return;
  // Automount points under /mnt must not shut every other name of the root filesystem out.
  if (HasDaemon(status) || !pass.emplace(Gate{Gate::Kind::kCrossing}, GatePass::IfRoom{})) {
    throw GateFull{last_gate()};
  }
}

Gate PathWalker::NameGate(const std::string& name) const {
  const std::hash<std::string> hash;
  const uint64_t where = std::hash<const Process*>()(process_) ^ current_identity_.FilesystemKey() ^
                         (path_.root ? hash(path_.root->path.name) : 0);
  return {Gate::Kind::kName, (where * 31 + hash(walked_)) * 31 + hash(name)};
}

void PathWalker::Enter(Fd next) {
  Check(next.get(), "open");
  current_ = std::move(next);
  next = Fd();  // Identify can hang, and must not hold the last directory meanwhile.
  if (!Pool::OnPoolThread() && route_.empty()) return;
  const GatePass pass({Gate::Kind::kDescriptor, NameGate("").key});
  current_identity_ = Identify(current_.get(), false);
}

}  // namespace fsinfo
