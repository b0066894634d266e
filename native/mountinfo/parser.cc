#include "mountinfo/parser.h"

#include "os/abi.h"
#include "record/option_words.h"

namespace fsinfo {
namespace {

// Takes the text before the next separator off `rest`. Gives nothing if no separator is left.
inline std::optional<std::string_view> TakeUntil(char separator, std::string_view& rest) {
  const size_t end = rest.find(separator);
  if (end == std::string_view::npos) return std::nullopt;
  const std::string_view field = rest.substr(0, end);
  rest.remove_prefix(end + 1);
  return field;
}

inline bool ParseNumber(std::string_view text, uint32_t& out) {
  uint64_t number = 0;
  for (const char digit : text) {
    number = number * 10 + (digit - '0');
    if (digit < '0' || digit > '9' || number > UINT32_MAX) return false;
  }
  out = number;
  return !text.empty();
}

bool IsOctalEscape(std::string_view text) {
  const auto is_digit = [](char digit, char highest) { return digit >= '0' && digit <= highest; };
  return text.size() >= 4 && text[0] == '\\' && is_digit(text[1], '3') && is_digit(text[2], '7') &&
         is_digit(text[3], '7');
}

bool StartsWithOption(std::string_view options, std::string_view name) {
  return options.starts_with(name) &&
         (options.size() == name.size() || options[name.size()] == ',');
}

}  // namespace

std::optional<uint32_t> MountinfoParser::ParseId(std::string_view line) {
  uint32_t id = 0;
  if (!ParseNumber(line.substr(0, line.find(' ')), id)) return std::nullopt;
  return id;
}

const char* MountinfoParser::Parse(std::string_view line) {
  record_ = {};
  const bool has_escapes = line.find('\\') != std::string_view::npos;
  std::array<std::string_view, 6> fields;
  for (std::string_view& field : fields) {
    const auto taken = TakeUntil(' ', line);
    if (!taken) return "too few fields";
    if (taken->empty()) return "an empty field: mountinfo has one space between fields";
    field = *taken;
  }
  auto [id, parent_id, device, root, mount_point, options] = fields;

  if (!ParseNumber(id, record_.id)) return "the mount ID is not a 32-bit number";
  if (!ParseNumber(parent_id, record_.parent_id)) return "the parent ID is not a 32-bit number";
  const auto major = TakeUntil(':', device);
  if (!major || !ParseNumber(*major, record_.major) || !ParseNumber(device, record_.minor)) {
    return "the device is not MAJOR:MINOR";
  }
  if (!StartsWithOption(options, "rw") && !StartsWithOption(options, "ro")) {
    return "the sixth field does not start with rw or ro: a space in a path must be \\040";
  }

  const char* optional_start = line.data();
  optional_fields_ = {};
  for (;;) {
    const auto field = TakeUntil(' ', line);
    if (!field) return "no \" - \" before the filesystem type";
    if (*field == "-") break;
    if (const char* problem = ParseOptionalField(*field)) return problem;
    optional_fields_ = {optional_start, field->data() + field->size()};
  }

  // The source may be empty, and some filesystems leave spaces in their options.
  const auto fs_type = TakeUntil(' ', line);
  const auto source = TakeUntil(' ', line);
  if (!fs_type || fs_type->empty() || !source || line.empty()) {
    return "\" - \" must be followed by a type, a source and options";
  }

  text_ = {root, mount_point, *fs_type, *source, options, line};
  if (has_escapes) {
    for (const auto field : {MountRecord::kRoot, MountRecord::kMountPoint, MountRecord::kFsType,
                             MountRecord::kSource}) {
      Decode(field);
    }
  }
  if (options != last_options_) {
    last_options_ = options;
    last_attributes_ = ParseMountOptions(options);
  }
  record_.attributes = last_attributes_;
  if ((record_.attributes & abi::kAttrReadOnly) || StartsWithOption(line, "ro") ||
      IsReadOnlyAfterError(*fs_type, line)) {
    record_.flags |= MountRecord::kReadOnly;
  }
  return nullptr;
}

const char* MountinfoParser::ParseOptionalField(std::string_view field) {
  if (field.empty()) return "an empty field: mountinfo has one space between fields";
  if (field == "unbindable") record_.flags |= MountRecord::kUnbindable;

  const auto tag = TakeUntil(':', field);
  uint32_t* group = nullptr;
  if (tag == "shared") {
    record_.flags |= MountRecord::kShared;
    group = &record_.peer_group;
  } else if (tag == "master") {
    record_.flags |= MountRecord::kSlave;
    group = &record_.master;
  } else if (tag == "propagate_from") {
    group = &record_.propagate_from;
  }
  if (group != nullptr && (!ParseNumber(field, *group) || *group == 0)) {
    return "a peer group is not a positive 32-bit number";
  }
  if ((record_.flags & MountRecord::kShared) && (record_.flags & MountRecord::kUnbindable)) {
    return "a mount cannot be both shared and unbindable";
  }
  return nullptr;
}

void MountinfoParser::Decode(MountRecord::Text field) {
  std::string_view escaped = text_[field];
  if (escaped.find('\\') == std::string_view::npos) return;

  std::string& decoded = rewritten_[field];
  decoded.clear();
  while (!escaped.empty()) {
    if (IsOctalEscape(escaped)) {
      const int byte = (escaped[1] - '0') * 64 + (escaped[2] - '0') * 8 + (escaped[3] - '0');
      decoded.push_back(static_cast<char>(byte));
      escaped.remove_prefix(4);
    } else {
      decoded.push_back(escaped.front());
      escaped.remove_prefix(1);
    }
  }
  text_[field] = decoded;
}

void MountinfoParser::DropMandatoryLocking() {
  // The kernel prints it after these, and before any option of the filesystem's own.
  const std::string_view options = text_[MountRecord::kSuperOptions];
  std::string_view rest = options;
  for (const std::string_view word : {"rw", "ro", ",sync", ",dirsync"}) {
    if (StartsWithOption(rest, word)) rest.remove_prefix(word.size());
  }
  constexpr std::string_view kMand = ",mand";
  if (!StartsWithOption(rest, kMand)) return;
  text_[MountRecord::kSuperOptions] = rewritten_[MountRecord::kSuperOptions].assign(options).erase(
      options.size() - rest.size(), kMand.size());
}

}  // namespace fsinfo
