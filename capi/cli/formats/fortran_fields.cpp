#include "formats/fortran_fields.hpp"

#include "formats/cells.hpp"

#include <algorithm>

namespace formats {

size_t field_width(const LineReader &lines, std::string_view format) {
  const size_t start = format.find_first_of(digits, format.find_first_of("IEDFGiedfg"));
  const std::string_view rest = format.substr(std::min(start, format.size()));
  const int64_t width = parse_integer(rest.substr(0, rest.find_first_not_of(digits))).value_or(0);
  if (width < 1) {
    lines.fail(quote(format), " is not a Fortran format such as (10I8) or (1P,3E23.16)");
  }
  return width;
}

void split_fields(std::string_view line, size_t width, std::vector<std::string_view> &fields) {
  split_words(line, fields);
  if (std::ranges::all_of(fields, [&](std::string_view word) {
        return word.size() <= width ||
               (word.find('.') != std::string_view::npos && parse_number(word).has_value());
      })) {
    return;
  }
  fields.clear();
  for (line = trim(line); !line.empty();) {
    const size_t length = (line.size() - 1) % width + 1;
    fields.push_back(trim(line.substr(0, length)));
    line.remove_prefix(length);
  }
}

} // namespace formats
