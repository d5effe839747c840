// Harwell-Boeing and Rutherford-Boeing: a title, line counts, type and sizes, Fortran formats, and
// then compressed columns. SuiteSparse's RBio would not do: it skips the right-hand sides that
// Ansys writes, takes memory by the header's word, and reads neither pipes nor gzip.
#include "formats/fortran_fields.hpp"
#include "formats/readers.hpp"
#include "formats/triangle.hpp"

#include <algorithm>

namespace formats {
namespace {

class BoeingReader {
public:
  BoeingReader(LineReader &lines, Parts &parts) : lines_(lines), parts_(parts) {}

  void read() {
    read_header();
    const int64_t loads = has_loads_ ? read_load_count() : 0;
    const int64_t rows = part_.matrix.rows;
    const bool complex = part_.matrix.complex;
    read_matrix();
    if (parts_.wants("matrix")) {
      parts_.add(std::move(part_));
    }
    if (loads > 0 && parts_.wants("rhs")) {
      Export part = parts_.start("rhs", rows, loads, complex);
      start_section(3, "right-hand sides");
      for (int64_t k = 0; k < rows * loads; ++k) {
        part.matrix.append(k % rows, k / rows, next_value(complex));
      }
      parts_.add(std::move(part));
    }
  }

private:
  void next_line() {
    if (!lines_.advance()) {
      lines_.fail("the file ends within the ", section_);
    }
  }

  void read_header() {
    std::vector<std::string_view> words;
    for (next_line(); !is_harwell_boeing_type(lines_.line()); next_line()) {
      split_words(lines_.line(), words);
      has_loads_ = words.size() == 5 && parse_integer(words[4]).value_or(0) > 0;
    }
    split_words(lines_.line(), words);
    type_ = lower_case(words[0]);
    if (type_[2] == 'e' || type_[0] == 'q') {
      lines_.fail("the type ", quote(words[0]), " is not an assembled matrix with its values");
    }
    part_ = parts_.start("matrix", whole_number(lines_, words[1]), whole_number(lines_, words[2]),
                         type_[0] == 'c');
    part_.matrix.name = lines_.name();
    part_.matrix.size_line = lines_.line_number();
    entries_ = whole_number(lines_, words[3]);
    if (mirrored() && part_.matrix.rows != part_.matrix.columns) {
      lines_.fail("a matrix with a symmetry must be square, but this is ", part_.matrix.shape());
    }
    next_line();
    for (const std::string_view format : split(lines_.line(), ')')) {
      if (!format.empty()) {
        widths_.push_back(field_width(lines_, format));
      }
    }
    if (widths_.size() < (has_loads_ ? 4U : (type_[0] == 'p' ? 2U : 3U))) {
      lines_.fail("expected a Fortran format for each part of the data");
    }
  }

  // 0 for the sparse kind, which is not read.
  int64_t read_load_count() {
    next_line();
    std::vector<std::string_view> words;
    split_words(lines_.line(), words);
    if (words.size() < 2) {
      lines_.fail("expected the type and the number of the right-hand sides");
    }
    return lower_case(words[0]).starts_with('f') ? whole_number(lines_, words[1]) : 0;
  }

  void start_section(size_t format, const char *name) {
    if (next_ < fields_.size()) {
      lines_.fail("more ", section_, " than line ", part_.matrix.size_line, " announces");
    }
    width_ = widths_[format];
    section_ = name;
  }

  std::string_view next_field() {
    while (next_ == fields_.size()) {
      next_line();
      split_fields(lines_.line(), width_, fields_);
      next_ = 0;
    }
    return fields_[next_++];
  }

  Complex next_value(bool complex) {
    const double real = number(lines_, next_field());
    return {real, complex ? number(lines_, next_field()) : 0};
  }

  std::vector<std::int32_t> read_indices(int64_t count, int64_t highest) {
    std::vector<std::int32_t> indices;
    for (int64_t k = 0; k < count; ++k) {
      const std::int32_t index = whole_number(lines_, next_field());
      if (index < 1 || index > highest) {
        lines_.fail("the ", section_, " must be from 1 to ", highest, ", but one is ", index);
      }
      indices.push_back(index - 1);
    }
    return indices;
  }

  [[nodiscard]] bool mirrored() const { return type_[1] != 'u' && type_[1] != 'r'; }

  void read_matrix() {
    Matrix &matrix = part_.matrix;
    start_section(0, "column pointers");
    const std::vector<std::int32_t> offsets = read_indices(matrix.columns + 1, entries_ + 1);
    if (offsets.front() != 0 || offsets.back() != entries_ || !std::ranges::is_sorted(offsets)) {
      lines_.fail("the column pointers must rise from 1 to ", entries_ + 1);
    }
    start_section(1, "row indices");
    const std::vector<std::int32_t> rows = read_indices(entries_, matrix.rows);
    const bool pattern = type_[0] == 'p';
    start_section(pattern ? 1 : 2, "values");
    for (int64_t column = 0; column < matrix.columns; ++column) {
      for (int64_t k = offsets[column]; k < offsets[column + 1]; ++k) {
        matrix.append(rows[k], column, pattern ? 1.0 : next_value(matrix.complex));
      }
    }
    start_section(0, "right-hand sides");
    // Ansys writes both triangles of a superelement, and still calls it symmetric.
    if (mirrored() && !has_mirror_pairs(matrix)) {
      mirror(matrix, [&](Complex value) {
        return type_[1] == 'z' ? -value : (type_[1] == 'h' ? std::conj(value) : value);
      });
    }
  }

  LineReader &lines_;
  Parts &parts_;
  Export part_;
  std::string type_;
  int64_t entries_ = 0;
  bool has_loads_ = false;
  std::vector<size_t> widths_;

  const char *section_ = "header";
  size_t width_ = 1;
  std::vector<std::string_view> fields_;
  size_t next_ = 0;
};

} // namespace

bool is_harwell_boeing_type(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words);
  if (words.size() < 4 || words[0].size() != 3 || !parse_integer(words[1])) {
    return false;
  }
  const std::string type = lower_case(words[0]);
  const auto among = [](char c, std::string_view all) { return std::ranges::count(all, c) > 0; };
  return among(type[0], "rcipq") && among(type[1], "suhzr") && among(type[2], "ae");
}

void read_harwell_boeing(LineReader &lines, Parts &parts) { BoeingReader(lines, parts).read(); }

} // namespace formats
