#include "matrix_market/reader.hpp"

#include "matrix_market/plain_entries.hpp"
#include "platform/processors.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <complex>
#include <deque>
#include <future>
#include <initializer_list>
#include <thread>
#include <utility>
#include <vector>

namespace matrix_market {
namespace {

using std::int64_t;
using std::size_t;

enum class Symmetry { general, symmetric, skew, hermitian };

bool same_word(std::string_view typed, std::string_view lower) {
  return lower_case(typed) == lower;
}

std::vector<std::string_view> banner_words(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line.substr(std::min(line.find_first_not_of('%'), line.size())), words);
  return words;
}

class Reader {
public:
  explicit Reader(LineReader lines) : lines_(std::move(lines)) {}

  Matrix read() {
    while (lines_.advance() && lines_.line().starts_with('%') && !is_banner(lines_.line())) {
    }
    read_banner();
    read_sizes();
    const bool plain = coordinate_ && !vector_ && value_fields_ > 0 &&
                       (symmetry_ == Symmetry::general || symmetry_ == Symmetry::symmetric);
    plain ? read_blocks() : read_entries();
    if (found_ < promised_) {
      lines_.fail("too few entries: the file ends after ", found_, ", but ", promise());
    }
    return std::move(matrix_);
  }

private:
  // Threads parse blocks of lines. A block with anything unusual in it is read again line by line.
  void read_blocks() {
    constexpr size_t block_bytes = 1 << 20;
    constexpr int64_t shortest_usual_line = 16;
    const bool symmetric = symmetry_ == Symmetry::symmetric;
    matrix_.reserve(std::min(promised_, lines_.bytes_ahead() / shortest_usual_line) *
                    (symmetric ? 2 : 1));
    const PlainLayout layout{matrix_.rows, matrix_.columns, matrix_.complex, symmetric};
    const int threads = std::min(platform::available_threads(), 16);
    const size_t ahead = threads + 1;
    const platform::Unpinned for_new_threads;
    LineReader file = std::exchange(lines_, LineReader("", matrix_.name, matrix_.size_line));
    std::deque<std::future<PlainEntries>> pending;
    for (std::string text; !(text = file.take_lines(block_bytes)).empty();) {
      const bool serial = threads == 1 || text.size() < block_bytes / 2;
      pending.push_back(
          std::async(serial ? std::launch::deferred : std::launch::async | std::launch::deferred,
                     [layout, block = std::make_shared<std::string>(std::move(text))] {
                       return parse_plain_entries(std::move(*block), layout);
                     }));
      if (pending.size() > ahead) {
        add_block(pending.front().get());
        pending.pop_front();
      }
    }
    for (std::future<PlainEntries> &block : pending) {
      add_block(block.get());
    }
  }

  void add_block(PlainEntries block) {
    const bool both_sides = (has_lower_ || block.has_lower) && (has_upper_ || block.has_upper);
    if (!block.complete || both_sides || found_ + block.lines > promised_) {
      lines_ = LineReader(std::move(block.text), matrix_.name, lines_.line_number());
      read_entries();
      return;
    }
    const auto extend = [](auto &all, const auto &more) {
      all.insert(all.end(), more.begin(), more.end());
    };
    extend(matrix_.row_indices, block.matrix.row_indices);
    extend(matrix_.column_indices, block.matrix.column_indices);
    extend(matrix_.values, block.matrix.values);
    has_lower_ |= block.has_lower;
    has_upper_ |= block.has_upper;
    found_ += block.lines;
    lines_ = LineReader("", matrix_.name, lines_.line_number() + block.lines);
  }

  void read_entries() {
    while (next_words()) {
      // Only in a single row can values side by side not be taken for the rows of a table.
      const bool side_by_side = !coordinate_ && matrix_.rows == 1 && words_.size() % fields() == 0;
      if (!side_by_side) {
        expect_words(fields(), entry_form());
      }
      for (size_t first = 0; first < words_.size(); first += fields()) {
        if (++found_ > promised_) {
          lines_.fail("too many entries: ", promise());
        }
        coordinate_ ? read_coordinate_entry() : read_array_entry(first);
      }
    }
  }

  [[nodiscard]] std::string promise() const {
    return join("line ", matrix_.size_line, " announces ", promised_);
  }

  [[nodiscard]] size_t index_fields() const { return coordinate_ ? (vector_ ? 1 : 2) : 0; }
  [[nodiscard]] size_t fields() const { return index_fields() + value_fields_; }

  [[nodiscard]] std::string_view entry_form() const {
    if (!coordinate_) {
      return matrix_.complex ? "real and imaginary part" : "one real value";
    }
    return matrix_.complex ? "indices, real and imaginary part"
                           : (value_fields_ == 0 ? "indices alone" : "indices and one real value");
  }

  // The position of a word of the banner among the choices.
  size_t choose(std::string_view word, std::initializer_list<std::string_view> choices) const {
    std::string known;
    size_t position = 0;
    for (const std::string_view choice : choices) {
      if (same_word(word, choice)) {
        return position;
      }
      known.append(position++ == 0 ? "" : ", ").append(choice);
    }
    lines_.fail("the header has ", quote(word), " where it needs one of: ", known);
  }

  void read_banner() {
    const std::vector<std::string_view> words = banner_words(lines_.line());
    if (!is_banner(lines_.line()) || words.size() != 5) {
      lines_.fail(
          "expected a header such as '%%MatrixMarket matrix coordinate real general', but ",
          (lines_.line().empty() ? "the file is empty" : join("found ", quote(lines_.line()))));
    }
    vector_ = choose(words[1], {"matrix", "vector"}) == 1;
    coordinate_ = choose(words[2], {"array", "coordinate"}) == 1;
    choose(words[3], {"real", "double", "integer", "unsigned-integer", "complex", "pattern"});
    matrix_.complex = same_word(words[3], "complex");
    value_fields_ = matrix_.complex ? 2 : (same_word(words[3], "pattern") ? 0 : 1);
    symmetry_ = static_cast<Symmetry>(
        choose(words[4], {"general", "symmetric", "skew-symmetric", "hermitian"}));
    if (fields() == 0) {
      lines_.fail("a pattern needs the coordinate format");
    }
  }

  void read_sizes() {
    if (!next_words()) {
      lines_.fail("the file ends before the line with the sizes");
    }
    matrix_.name = lines_.name();
    matrix_.size_line = lines_.line_number();
    const std::string dimensions = vector_ ? "length" : "rows, columns";
    expect_words((vector_ ? 1 : 2) + (coordinate_ ? 1 : 0),
                 coordinate_ ? dimensions + ", entries" : dimensions);
    const int64_t rows = matrix_.rows = size(words_[0], "rows", max_dimension);
    matrix_.columns = vector_ ? 1 : size(words_[1], "columns", max_dimension);
    if (symmetry_ != Symmetry::general && rows != matrix_.columns) {
      lines_.fail("a matrix with a symmetry must be square, but this is ", matrix_.shape());
    }
    if (coordinate_) {
      promised_ = size(words_.back(), "entries", max_entries);
      return;
    }
    next_row_ = first_stored_row(0);
    promised_ = symmetry_ == Symmetry::general ? rows * matrix_.columns
                                               : rows * (rows + 1) / 2 - rows * next_row_;
    if (promised_ > max_entries) {
      lines_.fail("an array of ", matrix_.shape(), " is past the limit of ", max_entries,
                  " entries");
    }
  }

  bool next_words() {
    words_.clear();
    while (words_.empty() && lines_.advance()) {
      split_words(lines_.line(), words_);
    }
    return !words_.empty();
  }

  void expect_words(size_t count, std::string_view meaning) const {
    if (words_.size() != count) {
      refuse_commas(lines_.line().substr(0, lines_.line().find('%')));
      lines_.fail("expected ", count, (count == 1 ? " number (" : " numbers ("), meaning,
                  "), but found ", quote(lines_.line()));
    }
  }

  void refuse_commas(std::string_view text) const {
    if (text.find(',') != std::string_view::npos) {
      lines_.fail(quote(text), " has a comma; write a decimal point for a decimal comma, and ",
                  "separate numbers by spaces");
    }
  }

  [[nodiscard]] double number(std::string_view word) const {
    const std::optional<double> value = parse_number(word);
    if (!value) {
      refuse_commas(word);
      lines_.fail(quote(word), " is not a finite number");
    }
    return *value;
  }

  // Also as 1.000e+00, which is how a table of doubles is saved. A double holds all that are valid.
  [[nodiscard]] double whole_number(std::string_view word) const {
    std::uint32_t plain = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), plain);
    if (error == std::errc() && end == word.data() + word.size()) {
      return plain;
    }
    const double value = number(word);
    if (value != std::trunc(value)) {
      lines_.fail(quote(word), " is not a whole number");
    }
    return value;
  }

  [[nodiscard]] int64_t size(std::string_view word, const std::string &what, int64_t limit) const {
    const double value = whole_number(word);
    if (value < 0 || value > static_cast<double>(limit)) {
      lines_.fail("the number of ", what, ", ", quote(word), ", is ",
                  value < 0 ? "negative" : join("past the limit of ", limit));
    }
    return static_cast<int64_t>(value);
  }

  [[nodiscard]] int64_t index(std::string_view word, const char *what, int64_t count) const {
    const double value = whole_number(word);
    if (value == 0) {
      lines_.fail(what, " index 0: the file looks 0-based, but Matrix Market ", "counts from 1");
    }
    if (value < 0 || value > static_cast<double>(count)) {
      lines_.fail(what, " index ", quote(word), " is outside the ", matrix_.shape(),
                  " matrix of line ", matrix_.size_line);
    }
    return static_cast<int64_t>(value) - 1;
  }

  [[nodiscard]] std::complex<double> value_at(size_t first) const {
    return {value_fields_ > 0 ? number(words_[first]) : 1,
            matrix_.complex ? number(words_[first + 1]) : 0};
  }

  void read_coordinate_entry() {
    const int64_t row = index(words_[0], "row", matrix_.rows);
    const int64_t column = vector_ ? 0 : index(words_[1], "column", matrix_.columns);
    add(row, column, value_at(index_fields()));
  }

  [[nodiscard]] int64_t first_stored_row(int64_t column) const {
    return symmetry_ == Symmetry::general ? 0 : column + (symmetry_ == Symmetry::skew ? 1 : 0);
  }

  void read_array_entry(size_t first) {
    if (const std::complex<double> value = value_at(first); value != 0.0) {
      add(next_row_, next_column_, value);
    }
    if (++next_row_ == matrix_.rows) {
      next_row_ = first_stored_row(++next_column_);
    }
  }

  void add(int64_t row, int64_t column, std::complex<double> value) {
    if (row == column) {
      matrix_.append(row, column, diagonal(value));
      return;
    }
    matrix_.append(row, column, value);
    if (symmetry_ == Symmetry::general || value == 0.0) {
      return;
    }
    // Mirroring a file that already holds both triangles would double them.
    (row > column ? has_lower_ : has_upper_) = true;
    if (has_lower_ && has_upper_) {
      lines_.fail("entries on both sides of the diagonal; store one triangle, or write 'general' "
                  "in the header");
    }
    matrix_.append(column, row,
                   symmetry_ == Symmetry::skew
                       ? -value
                       : (symmetry_ == Symmetry::hermitian ? conj(value) : value));
  }

  [[nodiscard]] std::complex<double> diagonal(std::complex<double> value) const {
    if (symmetry_ == Symmetry::skew && value != 0.0) {
      lines_.fail("the diagonal of a skew-symmetric matrix must be zero");
    }
    if (symmetry_ != Symmetry::hermitian) {
      return value;
    }
    constexpr double rounding = 1e-14;
    if (std::abs(value.imag()) > rounding * std::abs(value.real())) {
      lines_.fail("the diagonal of a Hermitian matrix must be real");
    }
    return value.real();
  }

  LineReader lines_;
  std::vector<std::string_view> words_;
  Matrix matrix_;

  bool vector_ = false;
  bool coordinate_ = false;
  size_t value_fields_ = 1;
  Symmetry symmetry_ = Symmetry::general;
  int64_t promised_ = 0;
  int64_t found_ = 0;

  int64_t next_row_ = 0;
  int64_t next_column_ = 0;
  bool has_lower_ = false;
  bool has_upper_ = false;
};

} // namespace

bool is_banner(std::string_view line) {
  const std::vector<std::string_view> words = banner_words(line);
  return (!words.empty() && same_word(words[0], "matrixmarket")) ||
         (words.size() > 1 && line.starts_with("%%") && same_word(words[0], "matrix") &&
          same_word(words[1], "market"));
}

Matrix read(std::istream &input, const std::string &name) {
  return Reader(LineReader(input, name)).read();
}

Matrix read(const std::string &path) {
  std::ifstream input = open_input(path);
  return read(input, path);
}

} // namespace matrix_market
