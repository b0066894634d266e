// How mountinfo spells a mount's attributes, in both directions.
#pragma once

#include <cstdint>
#include <string_view>

#include "record/text_writer.h"

namespace fsinfo {

// Writes fewer than 100 bytes.
void AppendMountOptions(uint32_t attributes, TextWriter& out);

// Words that stand for no attribute are passed over.
uint32_t ParseMountOptions(std::string_view options);

}  // namespace fsinfo
