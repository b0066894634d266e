// A libFuzzer target for the mountinfo parser and the statmount decoder. Each input goes to both.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "mountinfo/document.h"
#include "mountinfo/parser.h"
#include "statmount/decoder.h"

namespace fsinfo {
namespace {

void Require(bool condition) {
  if (!condition) std::abort();
}

// What goes into a list comes out of it unchanged.
void CheckList(const MountRecord& record, const MountText& text, MountList& list) {
  list.Add(record, text);
  Require(list.TextOf(list.size() - 1) == text);
}

void FuzzMountinfo(std::string_view document) {
  Reply reply;
  ParseMountinfoDocument(document, reply);

  MountinfoParser parser;
  MountList list;
  while (!document.empty()) {
    const std::string_view line = document.substr(0, document.find('\n'));
    document.remove_prefix(std::min(line.size() + 1, document.size()));
    if (parser.Parse(line) != nullptr) continue;
    Require(MountinfoParser::ParseId(line) == parser.record().id);
    Require(!parser.text()[MountRecord::kMountPoint].empty());
    parser.DropMandatoryLocking();
    CheckList(parser.record(), parser.text(), list);
  }

  MountList reversed;
  reversed.AddReversed(list);
  for (size_t i = 0; i < list.size(); i++) {
    Require(reversed.TextOf(list.size() - 1 - i) == list.TextOf(i));
  }
}

void FuzzStatmount(std::string_view input) {
  // Exactly as long as the reply, so that the sanitizer sees any read past it.
  std::vector<char> bytes(std::max(input.size(), sizeof(abi::Statmount)));
  std::ranges::copy(input, bytes.begin());
  const StatmountReply reply({bytes.data(), bytes.size()});
  const abi::Statmount& fixed = reply.fixed();

  MountList list;
  reply.AddTo(list);
  Require(list.TextOf(0)[MountRecord::kMountPoint] == reply.MountPoint());
  for (const std::string_view text :
       reply.Strings(abi::kOptArray, fixed.opt_array, fixed.opt_num)) {
    Require(text.find('\0') == std::string_view::npos);
  }
}

}  // namespace
}  // namespace fsinfo

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  fsinfo::FuzzMountinfo(input);
  fsinfo::FuzzStatmount(input);
  return 0;
}
