#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "os/fd.h"

namespace fsinfo {

// Reads a file of /proc as it is produced, so that a caller can stop early: nearly all the cost is
// the kernel's printing.
class LineReader {
 public:
  explicit LineReader(Fd file);

  const Fd& file() const { return file_; }

  // The next line, which lasts until the next call; nothing at the end.
  std::optional<std::string_view> NextLine();

  // The same for all the lines of one read, with their newlines; empty at the end.
  std::string_view NextLines();

 private:
  // False at the end of the file.
  bool ReadMore();

  Fd file_;
  std::vector<char> buffer_;
  std::string_view unread_;
};

}  // namespace fsinfo
