// Numbers that a Fortran format such as (1P,3E23.16) has written, with no blank between wide ones.
#pragma once

#include "formats/export.hpp"

namespace formats {

// The 23 of that example. It fails at the current line.
size_t field_width(const LineReader &lines, std::string_view format);

// Replaces fields by those of the line. They are aligned right, so indentation does not matter.
void split_fields(std::string_view line, size_t width, std::vector<std::string_view> &fields);

} // namespace formats
