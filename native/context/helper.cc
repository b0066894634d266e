#include "context/helper.h"

#include <utility>

#include "context/unmount.h"
#include "path/identity.h"

namespace fsinfo {

std::string HelperPlace::Prepare(const Place& place, bool has_flags) {
  const std::lock_guard lock(mutex_);
  if (place.is_plain() && !has_flags && plain_.emplace(place).has_name())
    return NameOf(nullptr, plain_->file());
  plain_.reset();
  CheckCanAttach(place);
  is_directory_ = IsDirectory(place.Open().get());
  return NameOf(nullptr, stage_.emplace().MakePlace(is_directory_));
}

MountList HelperPlace::Finish(Attempt& attempt, const Place& place, const Changes& changes) {
  const std::lock_guard lock(mutex_);
  NewMount mount{Fd(), true, changes.propagation};
  if (const std::optional<PlainPlace> plain = std::exchange(plain_, {})) {
    mount.root = plain->OpenNewMount();
    return mount.root ? Conclude(attempt, mount, MountNamespace(place.scope)) : MountList();
  }
  if (stage_) mount.root = stage_->OpenMount(is_directory_);
  if (!mount.root) return {};
  ChangeFlags(MountNamespace(place.scope.ForCaller()), mount.root, changes.flags);
  mount.root = TakeFromStage(std::move(mount.root), true);
  return Attach(attempt, mount, place.scope, place.Open());
}

void HelperPlace::Discard(const Scope& scope) {
  const std::lock_guard lock(mutex_);
  stage_.reset();
  if (!plain_) return;
  if (const Fd root = plain_->OpenNewMount()) TakeBack(MountNamespace(scope), root, false);
}

}  // namespace fsinfo
