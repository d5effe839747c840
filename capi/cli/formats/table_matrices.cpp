// What a table of numbers means as a matrix or as vectors. No header says so, hence the notes.
#include "formats/readers.hpp"
#include "matrix_market/reader.hpp"

#include <algorithm>
#include <cmath>

namespace formats {
namespace {

constexpr auto max_index = static_cast<double>(matrix_market::max_dimension - 1);

// Of the whole numbers in a column, from some row on.
struct Range {
  Range(const Table &table, size_t column, int64_t first_row = 0) {
    for (int64_t row = first_row; row < table.rows() && whole; ++row) {
      const double x = table.at(row, column);
      whole = table.value(row, column) == std::trunc(x) && std::abs(x) <= max_index;
      low = std::min(low, x);
      high = std::max(high, x);
    }
  }

  [[nodiscard]] bool indexes() const { return whole && low >= 0; }

  bool whole = true;
  double low = max_index;
  double high = 0;
};

bool has_indices(const Table &table) {
  return table.width >= 3 && Range(table, 0).indexes() && Range(table, 1).indexes();
}

Dof dof_at(const Table &table, int64_t row, size_t column) {
  return {static_cast<std::int32_t>(table.at(row, column)),
          static_cast<std::int32_t>(table.at(row, column + 1))};
}

// The columns from `first` on, in pairs where the titles say so.
Export dense_columns(const Table &table, size_t first) {
  Export part = table.empty_export();
  Matrix &matrix = part.matrix;
  matrix.rows = table.rows();
  for (size_t column = first; column < table.width; ++column) {
    matrix.complex |= table.starts_complex_pair(column);
  }
  for (size_t column = first; column < table.width; ++column, ++matrix.columns) {
    const bool pair = table.starts_complex_pair(column);
    for (int64_t row = 0; row < matrix.rows; ++row) {
      if (const Complex value = table.value(row, column, pair); value != 0.0) {
        matrix.append(row, matrix.columns, value);
      }
    }
    column += pair ? 1 : 0;
  }
  return part;
}

// node, direction, value; or for a matrix, node, direction, node, direction, value.
Export labelled_entries(const Table &table, bool square) {
  Export part = table.empty_export();
  part.labelled_columns = square;
  part.storage = square ? Storage::half : Storage::full;
  part.matrix.columns = 1;
  const bool pair = !square && table.width == 4;
  part.matrix.complex |= pair;
  Labeller labeller;
  for (int64_t k = 0; k < table.rows(); ++k) {
    const int64_t row = labeller.index(dof_at(table, k, 0));
    part.matrix.append(row, square ? labeller.index(dof_at(table, k, 2)) : 0,
                       table.value(k, square ? 4 : 2, pair));
  }
  labeller.finish(part);
  return part;
}

// The numbers after these words in a comment, such as MFEM's "% size 3 3".
std::vector<int64_t> commented(const Table &table, std::string_view key) {
  std::vector<int64_t> numbers;
  for (const std::string_view comment : table.comments) {
    if (comment.starts_with(key) && numbers.empty()) {
      for (const std::string_view word : split(comment.substr(key.size()), ' ')) {
        if (const std::optional<int64_t> number = parse_integer(word)) {
          numbers.push_back(*number);
        }
      }
    }
  }
  return numbers;
}

// Matrix Market without its banner starts with rows, columns and the number of entries.
bool starts_with_sizes(const Table &table) {
  if (table.width != 3 || table.rows() < 2 || table.at(0, 0) < Range(table, 0, 1).high ||
      table.at(0, 1) < Range(table, 1, 1).high) {
    return false;
  }
  const double count = table.at(0, 2);
  const auto following = static_cast<double>(table.rows() - 1);
  if (count != following && count > 0 && count == std::trunc(count) && count <= max_index &&
      table.titles.empty()) {
    table.refuse(join("if this line holds the sizes, it announces ", count, " entries, but ",
                      following, " follow. If it is an entry, put the title 'i j value' above it"));
  }
  return count == following && table.titles.empty();
}

Export triplets(const Table &table, Notes &notes) {
  Export part = table.empty_export();
  Matrix &matrix = part.matrix;
  const int64_t first = starts_with_sizes(table) ? 1 : 0;
  const Range rows(table, 0, first);
  const Range columns(table, 1, first);
  part.from_zero = std::min(rows.low, columns.low) == 0;
  const int64_t base = part.from_zero ? 0 : 1;
  const bool pair = table.width == 4;
  matrix.complex |= pair;
  matrix.rows = static_cast<int64_t>(rows.high) + 1 - base;
  matrix.columns = static_cast<int64_t>(columns.high) + 1 - base;

  std::vector<int64_t> sizes = commented(table, "% size");
  part.storage = sizes.size() == 2 ? Storage::full : Storage::unstated;
  if (first == 1) {
    sizes = {static_cast<int64_t>(table.at(0, 0)), static_cast<int64_t>(table.at(0, 1))};
    notes.push_back(join(table.name, ":", table.first_line, ": this line is read as the sizes"));
  }
  part.sized = sizes.size() == 2;
  if (part.sized) {
    const Export empty = Parts(table.name, {}).start("", sizes[0], sizes[1], false);
    matrix.rows = empty.matrix.rows;
    matrix.columns = empty.matrix.columns;
  }
  if (const auto count = commented(table, "% non zeros");
      !count.empty() && count[0] > table.rows()) {
    table.refuse(
        join("too few entries: ", count[0], " are announced, and ", table.rows(), " follow"));
  }
  matrix.reserve(table.rows());
  for (int64_t k = first; k < table.rows(); ++k) {
    add_entry(matrix, static_cast<int64_t>(table.at(k, 0)) - base,
              static_cast<int64_t>(table.at(k, 1)) - base, table.value(k, 2, pair));
  }
  if (part.from_zero) {
    notes.push_back(join(table.name, " has an index 0, so its indices are counted from 0"));
  }
  if (pair && !table.starts_complex_pair(2)) {
    notes.push_back(join(table.name, " is read as row, column, real part, imaginary part"));
  }
  return part;
}

// row, value; or row, real part, imaginary part.
Export indexed_vector(const Table &table, int64_t length, Notes &notes) {
  Export part = table.empty_export();
  const Range rows(table, 0);
  if (!rows.indexes() || rows.low == 0) {
    table.refuse(join("there are ", table.rows(), " lines, but vectors of length ", length,
                      " are needed, or lines with a row from 1 and its value"));
  }
  part.sized = false;
  part.matrix.rows = static_cast<int64_t>(rows.high);
  part.matrix.columns = 1;
  const bool pair = table.width == 3;
  part.matrix.complex |= pair;
  for (int64_t k = 0; k < table.rows(); ++k) {
    part.matrix.append(static_cast<int64_t>(table.at(k, 0)) - 1, 0, table.value(k, 1, pair));
  }
  if (table.titles.empty()) {
    notes.push_back(join(table.name, " is read as a row and its value on each line"));
  }
  return part;
}

bool numbers_all_rows(const Table &table) {
  std::vector<double> first(table.rows());
  for (int64_t row = 0; row < table.rows(); ++row) {
    first[row] = table.at(row, 0);
  }
  std::ranges::sort(first);
  return table.digits_only[0] && first.front() == 1 &&
         first.back() == static_cast<double>(first.size()) &&
         std::ranges::adjacent_find(first) == first.end();
}

bool has_labelled_pairs(const Table &table) {
  return table.width == 5 && Range(table, 0).whole && Range(table, 1).indexes() &&
         Range(table, 2).whole && Range(table, 3).indexes();
}

bool has_triplets(const Table &table) { return table.width <= 4 && has_indices(table); }

bool has_labelled_values(const Table &table) {
  return (table.width == 3 || table.width == 4) && !table.titles.empty() &&
         (table.titles[0].starts_with("node") || table.titles[0].starts_with("grid")) &&
         (table.titles[1].starts_with("d") || table.titles[1].starts_with("comp")) &&
         Range(table, 0).whole && Range(table, 1).indexes();
}

} // namespace

bool could_be_term(const Table &table) {
  return !has_labelled_values(table) && (table.rows() == static_cast<int64_t>(table.width) ||
                                         has_labelled_pairs(table) || has_triplets(table));
}

Export term_from_table(const Table &table, Notes &notes) {
  const bool square = table.rows() == static_cast<int64_t>(table.width);
  const bool labelled = has_labelled_pairs(table);
  if (!labelled && !has_triplets(table)) {
    if (!square) {
      table.refuse(join("a table of ", table.rows(), " x ", table.width, " is no matrix. Expected ",
                        "a Matrix Market header, a full square, or on each line a row, a column ",
                        "and a value; the manual's page files.md lists the other formats"));
    }
    return dense_columns(table, 0);
  }
  if (square && table.titles.empty() && table.digits_only.back() == table.digits_only.front()) {
    notes.push_back(join(table.name, " is read as one entry on each line, not as a full square"));
  }
  return labelled ? labelled_entries(table, true) : triplets(table, notes);
}

Export vectors_from_table(const Table &table, int64_t length, Notes &notes) {
  const bool one_row = table.rows() == 1 && static_cast<int64_t>(table.width) == length;
  if (table.width == 1 || one_row) {
    return dense_columns(table, 0);
  }
  const bool titled = !table.titles.empty();
  if (has_labelled_values(table)) {
    return labelled_entries(table, false);
  }
  if (length == 0) {
    return dense_columns(table, 0);
  }
  if (has_triplets(table) && !table.starts_complex_pair(1) &&
      (table.rows() != length ||
       (Range(table, 0).low > 0 && Range(table, 1).low == 1 && !titled))) {
    notes.push_back(join(table.name, " is read as a row, a column and a value on each line. For ",
                         "nodes, put the title 'node,direction,value' above it"));
    return triplets(table, notes);
  }
  if (table.rows() != length && static_cast<int64_t>(table.width) == length && length > 2 &&
      !table.starts_complex_pair(0) && !table.starts_complex_pair(1)) {
    return dense_columns(table, 0); // outputs may be rows
  }
  if (table.rows() != length ||
      (table.width == 2 && !table.counts_rows() && numbers_all_rows(table))) {
    if (table.width > 3 || (table.width == 3 && !table.starts_complex_pair(1)) ||
        table.starts_complex_pair(0)) {
      table.refuse(join("there are ", table.rows(), " lines, but vectors of length ", length,
                        " are needed, one a column"));
    }
    return indexed_vector(table, length, notes);
  }
  const bool numbered = table.counts_rows() && !table.starts_complex_pair(0);
  Export part = dense_columns(table, numbered ? 1 : 0);
  const bool plainly_numbered = table.digits_only[0] && (titled || !table.digits_only[1]);
  if (numbered ? !plainly_numbered
               : table.width == 2 && !table.starts_complex_pair(0) &&
                     (!titled || table.digits_only[1])) {
    notes.push_back(join(table.name, numbered ? ": the first column is read as the row's number"
                                              : " is read as two real vectors; for a complex one, "
                                                "put the title 'real,imag' above it"));
  }
  return part;
}

Export columns_from_table(const Table &table) { return dense_columns(table, 0); }

} // namespace formats
