#include "matrix_market/plain_entries.hpp"

#include "platform/numbers.hpp"

#include <cmath>
#include <utility>

namespace matrix_market {
namespace {

using std::int64_t;

// No step passes a \n but end_line(), so the one at the end of the text bounds them all.
class Cursor {
public:
  explicit Cursor(const std::string &text) : next_(text.data()), end_(next_ + text.size()) {}

  [[nodiscard]] bool at_end() const { return next_ == end_; }

  bool skip_blanks() {
    const char *start = next_;
    while (*next_ == ' ' || *next_ == '\t') {
      ++next_;
    }
    return next_ != start;
  }

  // From 1 to count in the text, and counted from 0 in the result.
  bool index(int64_t count, int64_t &result) {
    int64_t value = 0;
    while (*next_ >= '0' && *next_ <= '9' && value <= count) {
      value = 10 * value + (*next_++ - '0');
    }
    result = value - 1;
    return value >= 1 && value <= count;
  }

  bool number(double &result) {
    const auto [stop, error] = platform::from_chars(next_, end_, result);
    next_ = stop;
    return error == std::errc() && std::isfinite(result);
  }

  bool end_line() {
    skip_blanks();
    return *next_++ == '\n';
  }

private:
  const char *next_;
  const char *end_;
};

} // namespace

PlainEntries parse_plain_entries(std::string text, const PlainLayout &layout) {
  constexpr int64_t shortest_usual_line = 16;
  PlainEntries block;
  block.text = std::move(text);
  block.matrix.complex = layout.complex;
  block.matrix.reserve(std::ssize(block.text) / shortest_usual_line * (layout.symmetric ? 2 : 1));
  for (Cursor cursor(block.text); !cursor.at_end(); ++block.lines) {
    int64_t row = 0;
    int64_t column = 0;
    double real = 0;
    double imaginary = 0;
    cursor.skip_blanks();
    if (!(cursor.index(layout.rows, row) && cursor.skip_blanks() &&
          cursor.index(layout.columns, column) && cursor.skip_blanks() && cursor.number(real) &&
          (!layout.complex || (cursor.skip_blanks() && cursor.number(imaginary))) &&
          cursor.end_line())) {
      return block;
    }
    block.matrix.append(row, column, {real, imaginary});
    if (layout.symmetric && row != column && (real != 0 || imaginary != 0)) {
      (row > column ? block.has_lower : block.has_upper) = true;
      block.matrix.append(column, row, {real, imaginary});
    }
  }
  block.complete = true;
  return block;
}

} // namespace matrix_market
