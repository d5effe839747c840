// Numbers in columns, as programs and spreadsheets save them.
#pragma once

#include "formats/export.hpp"

namespace formats {

struct Table {
  std::string name;
  int64_t first_line = 0;
  size_t width = 0;
  std::vector<double> cells;         // row by row
  std::vector<double> imaginary;     // their other parts, if any cell is like 1+2i
  std::vector<bool> digits_only;     // for each column: no cell has a point or an exponent
  std::vector<std::string> titles;   // in lower case, one for each column, or none
  std::vector<std::string> comments; // those above the numbers

  [[nodiscard]] int64_t rows() const { return static_cast<int64_t>(cells.size() / width); }
  [[nodiscard]] double at(int64_t row, size_t column) const { return cells[row * width + column]; }

  [[nodiscard]] bool complex() const { return !imaginary.empty(); }

  // Of a pair, the next column is the imaginary part.
  [[nodiscard]] Complex value(int64_t row, size_t column, bool pair = false) const;

  // Whether the first column is 1, 2, 3, ... or 0, 1, 2, ...
  [[nodiscard]] bool counts_rows() const;

  // Whether the titles call this column a real part, and the next one an imaginary part.
  [[nodiscard]] bool starts_complex_pair(size_t column) const;

  [[nodiscard]] Export empty_export() const;
  [[noreturn]] void refuse(const std::string &cause) const { throw Error(name, first_line, cause); }
};

// The choice lists columns by title or by number from 1, with commas. An empty one takes them all.
// The table has at least one number.
Table read_table(LineReader &lines, const std::string &choice, Notes &notes);

} // namespace formats
