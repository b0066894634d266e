#include "statmount/decoder.h"

#include "record/option_words.h"

namespace fsinfo {

StatmountReply::StatmountReply(std::string_view bytes)
    : fixed_(reinterpret_cast<const abi::Statmount*>(bytes.data())) {
  if (fixed_->size > sizeof *fixed_)
    strings_ = bytes.substr(0, fixed_->size).substr(sizeof *fixed_);
}

std::string_view StatmountReply::String(uint64_t field, uint32_t offset) const {
  if (!Has(field) || offset >= strings_.size()) return {};
  const std::string_view rest = strings_.substr(offset);
  return rest.substr(0, rest.find('\0'));
}

std::vector<std::string_view> StatmountReply::Strings(uint64_t field, uint32_t offset,
                                                      uint32_t count) const {
  std::vector<std::string_view> strings;
  while (Has(field) && strings.size() < count && offset < strings_.size()) {
    offset += strings.emplace_back(String(field, offset)).size() + 1;
  }
  return strings;
}

MountRecord StatmountReply::Numbers() const {
  const abi::Statmount& mount = *fixed_;
  MountRecord record;
  record.id = mount.mnt_id_old;
  record.parent_id = mount.mnt_parent_id_old;
  record.unique_id = mount.mnt_id;
  record.parent_unique_id = mount.mnt_parent_id;
  record.major = mount.sb_dev_major;
  record.minor = mount.sb_dev_minor;
  record.attributes = mount.mnt_attr;
  if ((mount.mnt_attr & abi::kAttrReadOnly) || (mount.sb_flags & abi::kSbReadOnly)) {
    record.flags |= MountRecord::kReadOnly;
  }
  if (mount.mnt_propagation & abi::kUnbindable) record.flags |= MountRecord::kUnbindable;
  if (mount.mnt_propagation & abi::kShared) {
    record.flags |= MountRecord::kShared;
    record.peer_group = mount.mnt_peer_group;
  }
  if (mount.mnt_propagation & abi::kSlave) {
    record.flags |= MountRecord::kSlave;
    record.master = mount.mnt_master;
    // As in mountinfo, it is given only where it says more than the master does.
    if (Has(abi::kPropagateFrom) && mount.propagate_from != mount.mnt_master) {
      record.propagate_from = mount.propagate_from;
    }
  }
  return record;
}

void StatmountReply::AddTo(MountList& out, std::string& scratch) const {
  const abi::Statmount& mount = *fixed_;
  const auto append_after = [&scratch](char separator, std::string_view text) {
    if (!text.empty()) scratch.append(1, separator).append(text);
  };

  scratch.assign(String(abi::kFsType, mount.fs_type));
  append_after('.', String(abi::kFsSubtype, mount.fs_subtype));
  const size_t type_end = scratch.size();

  AppendMountOptions(mount.mnt_attr, scratch);
  const size_t options_end = scratch.size();

  scratch.append((mount.sb_flags & abi::kSbReadOnly) ? "ro" : "rw");
  if (mount.sb_flags & abi::kSbSynchronous) scratch.append(",sync");
  if (mount.sb_flags & abi::kSbDirsync) scratch.append(",dirsync");
  if (mount.sb_flags & abi::kSbLazytime) scratch.append(",lazytime");
  append_after(',', String(abi::kMntOpts, mount.mnt_opts));

  const std::string_view composed = scratch;
  MountText text;
  text[MountRecord::kRoot] = String(abi::kMntRoot, mount.mnt_root);
  text[MountRecord::kMountPoint] = MountPoint();
  text[MountRecord::kFsType] = composed.substr(0, type_end);
  text[MountRecord::kSource] = String(abi::kSbSource, mount.sb_source);
  text[MountRecord::kOptions] = composed.substr(type_end, options_end - type_end);
  text[MountRecord::kSuperOptions] = composed.substr(options_end);
  out.Add(Numbers(), text);
}

}  // namespace fsinfo
