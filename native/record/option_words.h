// How mountinfo spells a mount's attributes, in both directions.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fsinfo {

void AppendMountOptions(uint32_t attributes, std::string& out);

// Words that stand for no attribute are passed over.
uint32_t ParseMountOptions(std::string_view options);

}  // namespace fsinfo
