// matio believes the sizes that a MAT file claims, and can take a file that is cut short for a
// whole one. So up to version 7, it gets to see only variables that were unpacked and checked here.
#pragma once

#include "formats/export.hpp"

namespace formats {

// An uncompressed MAT file with the numeric arrays and structures of that name, or with all for an
// empty name. The names of the others are made known to `parts`.
std::string checked_mat_file(std::string_view bytes, const std::string &variable, Parts &parts);

} // namespace formats
