#include "path/walker.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <functional>

#include "os/error.h"
#include "os/files.h"
#include "path/identity.h"
#include "pool/pool.h"

namespace fsinfo {
namespace {

constexpr int kMaxSymlinks = 40;    // As in the kernel.
constexpr int kMaxSteps = 100'000;  // Each `..` walks again from the start.

// A link in /proc answers for whoever reads it, and its text does not say where it leads: `self`
// would be us, and another namespace's `root` is "/". Only the kernel can follow it.
bool IsInProc(const Fd& directory) {
  struct statfs status {};
  return fstatfs(directory.get(), &status) == 0 && status.f_type == PROC_SUPER_MAGIC;
}

}  // namespace

Fd PathWalker::Walk(std::string_view path, bool follow_last, bool automount_last) {
  if (path.empty()) throw SystemError{ENOENT, "open"};
  StartAt(path.starts_with('/') ? "root" : "cwd");
  Push(path);
  for (int steps = 0; !pending_.empty(); steps++) {
    if (steps == kMaxSteps) throw SystemError{ELOOP, "open"};
    const std::string name = std::move(pending_.back());
    pending_.pop_back();
    const bool last = pending_.empty();
    if (name == "." || name == "..") {
      CheckMaySearch();
      if (name == "..") GoUp();
    } else if (!name.empty()) {
      Step(name, !last || follow_last, !last || automount_last);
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

void PathWalker::StartAt(const char* place) {
  started_at_root_ = std::string_view(place) == "root";
  walked_.clear();
  if (process_ != nullptr) return Enter(process_->Open(place, O_PATH));
  // Opening "." would ask its filesystem for permission, outside any gate.
  Fd start = started_at_root_ ? Fd() : OpenOwnProcFile(place, O_PATH);
  Enter(start ? std::move(start) : OpenAt(AT_FDCWD, started_at_root_ ? "/" : ".", O_PATH));
}

// Even for a dot the kernel asks the directory's filesystem for permission, which can hang.
void PathWalker::CheckMaySearch() {
  last_gate_ = {Gate::Kind::kDirectory, current_filesystem_};
  const GatePass pass(last_gate_);
  const Fd itself = OpenAt(current_.get(), ".", O_PATH);
  Check(itself.get(), "open");
}

void PathWalker::GoUp() {
  const bool leaves_start = walked_.empty() && !started_at_root_;
  std::string path = leaves_start ? WorkingDirectory() : walked_;
  path.erase(std::min(path.rfind('/'), path.size()));
  StartAt(leaves_start || started_at_root_ ? "root" : "cwd");
  Push(path + "/");
}

void PathWalker::Step(const std::string& name, bool follow, bool automount) {
  const uint64_t name_key = std::hash<std::string>()(name) ^ current_filesystem_;
  const GatePass name_pass({Gate::Kind::kName, name_key});
  last_gate_ = {Gate::Kind::kDirectory, current_filesystem_};
  const GatePass directory_pass(last_gate_);

  const auto target = follow ? ReadLinkAt(current_.get(), name.c_str()) : std::nullopt;
  // In the /proc of a PID namespace that we are not in, these two cannot even be read.
  const bool maybe_link = target || (follow && (name == "self" || name == "thread-self"));
  if (maybe_link && IsInProc(current_)) {
    if (process_ != nullptr) {
      throw SystemError{ELOOP, "open", "a link in /proc cannot be followed for another process"};
    }
    walked_.append("/").append(name);
    return Enter(OpenAt(current_.get(), name.c_str(), O_PATH));
  }
  if (target) {
    if (++symlinks_ > kMaxSymlinks) throw SystemError{ELOOP, "open"};
    Push(*target);
    if (target->starts_with('/')) StartAt("root");
    return;
  }
  // O_DIRECTORY is what triggers an automount.
  Fd next =
      OpenAt(current_.get(), name.c_str(), O_PATH | O_NOFOLLOW | (automount ? O_DIRECTORY : 0));
  if (!next && errno == ENOTDIR && pending_.empty()) {
    next = OpenAt(current_.get(), name.c_str(), O_PATH | O_NOFOLLOW);
  }
  Enter(std::move(next));
  walked_.append("/").append(name);
}

void PathWalker::Enter(Fd next) {
  Check(next.get(), "open");
  current_ = std::move(next);
  if (Pool::OnPoolThread()) current_filesystem_ = Identify(current_.get(), false).FilesystemKey();
}

std::string PathWalker::WorkingDirectory() const {
  if (process_ == nullptr) {
    const std::optional<std::string> own = ReadLinkAt(AT_FDCWD, "/proc/self/cwd");
    if (!own) throw SystemError{errno, "readlink"};
    return *own;
  }
  const std::optional<std::string> inside =
      PathBelow(process_->ReadLink("root"), process_->ReadLink("cwd"));
  if (!inside)
    throw SystemError{ENOENT, "open", "the process's working directory is outside its root"};
  return *inside;
}

}  // namespace fsinfo
