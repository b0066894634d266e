#include "context/helper.h"

#include <utility>

#include "context/unmount.h"
#include "path/identity.h"

namespace fsinfo {

std::string HelperPlace::Prepare(const Place& place) {
  const std::lock_guard lock(mutex_);
  if (place.is_plain() && plain_.emplace(place).has_name()) return NameOf(nullptr, plain_->file());
  plain_.reset();
  CanDetach(place);
  is_directory_ = IsDirectory(place.Open().get());
  return NameOf(nullptr, stage_.emplace().MakePlace(is_directory_));
}

MountList HelperPlace::Finish(Attempt& attempt, const Place& place,
                              const std::vector<uint32_t>& propagation) {
  const std::lock_guard lock(mutex_);
  Fd root = plain_ ? plain_->OpenNewMount() : stage_ ? stage_->OpenMount(is_directory_) : Fd();
  plain_.reset();
  if (!root) return {};
  if (!stage_) {
    return Conclude(attempt, {std::move(root), true, propagation}, MountNamespace(place.scope));
  }
  const NewMount mount{TakeFromStage(place, std::move(root), true), true, propagation};
  return Attach(attempt, mount, place.scope, place.Open());
}

void HelperPlace::Discard(const Scope& scope) {
  const std::lock_guard lock(mutex_);
  stage_.reset();
  if (!plain_) return;
  if (const Fd root = plain_->OpenNewMount()) {
    plain_->CheckIsOnlyOne(root);
    TakeBack(MountNamespace(scope), root, true);
  }
}

}  // namespace fsinfo
