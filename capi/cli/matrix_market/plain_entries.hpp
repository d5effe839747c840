// The quick way through the coordinate entries that programs write: "row column value" on each
// line.
#pragma once

#include "matrix_market/matrix.hpp"

namespace matrix_market {

struct PlainLayout {
  std::int64_t rows;
  std::int64_t columns;
  bool complex;
  bool symmetric;
};

struct PlainEntries {
  std::string text;
  bool complete = false; // every line was a valid entry; if not, only the text counts
  std::int64_t lines = 0;
  Matrix matrix;
  bool has_lower = false; // of a symmetric matrix, before it was mirrored
  bool has_upper = false;
};

// The text ends with \n.
PlainEntries parse_plain_entries(std::string text, const PlainLayout &layout);

} // namespace matrix_market
