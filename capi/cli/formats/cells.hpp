// The cells on one line of a table.
#pragma once

#include "formats/export.hpp"

#include <algorithm>

namespace formats {

using Cells = std::vector<std::string_view>;

inline constexpr std::string_view digits = "0123456789";

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

inline bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(digits) == std::string_view::npos;
}

inline bool all_empty(const Cells &cells) {
  return std::ranges::all_of(cells, &std::string_view::empty);
}

// The current line up to a comment. Fails at a spreadsheet's #DIV/0!, which looks like one. Within
// the line, a mark that comes before the last of the needed cells is part of a label.
std::string_view without_comment(const LineReader &lines, char separator = ' ', size_t needed = 0);

// A blank stands for any run of blanks and tabs.
char separator_of(std::string_view line);

// Replaces cells by those of the line, without their quotes.
void split_cells(std::string_view line, char separator, Cells &cells);

// A real or complex number, also with a decimal comma.
bool is_value(std::string_view cell);

// A number, or what stands where one went wrong.
bool is_number_like(std::string_view cell);

// As spreadsheets, MATLAB and NumPy write it: 1+2i, 2i or (1+2j).
std::optional<Complex> parse_complex(std::string_view cell);

} // namespace formats
