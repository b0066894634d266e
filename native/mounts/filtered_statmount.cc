#include "mounts/filtered_statmount.h"

namespace fsinfo {
namespace {

uint64_t FieldsFor(const MountFilter& filter) {
  uint64_t fields = 0;
  if (filter.devices) fields |= abi::kSbBasic;
  if (filter.types) fields |= abi::kFsType | abi::kFsSubtype;
  if (filter.source) fields |= abi::kSbSource;
  if (filter.under) fields |= abi::kMntPoint;
  if (filter.overlaps) fields |= abi::kMntRoot;
  if (filter.context != MountFilter::Context::kNone) fields |= abi::kMntBasic | abi::kMntPoint;
  return fields;
}

}  // namespace

FilteredStatmount::FilteredStatmount(const View& view, const MountFilter& filter)
    : filter_(filter), fields_(FieldsFor(filter)), client_(view.namespace_root()) {}

void FilteredStatmount::Add(uint64_t id, MountList& out) {
  if (filter_.has_tests()) {
    const auto reply = client_.Stat(id, fields_);
    if (!reply) return;
    const bool may_be_context = filter_.context != MountFilter::Context::kNone;
    const abi::Statmount& numbers = reply->fixed();
    if (!may_be_context && !filter_.MatchesDevice({numbers.sb_dev_major, numbers.sb_dev_minor})) {
      return;
    }
    partial_.Clear();
    reply->AddTo(partial_);
    if (!filter_.Matches(partial_, 0)) {
      if (may_be_context) out.AddFrom(partial_, 0).flags |= MountRecord::kPartial;
      return;
    }
  }
  client_.AddMount(id, out);
}

MountList FilteredStatmount::Complete(const MountList& mounts) {
  MountList complete;
  for (size_t i = 0; i < mounts.size(); i++) {
    if (mounts[i].flags & MountRecord::kPartial) {
      client_.AddMount(mounts[i].unique_id, complete);
    } else {
      complete.AddFrom(mounts, i);
    }
  }
  return complete;
}

}  // namespace fsinfo
