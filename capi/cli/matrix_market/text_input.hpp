#pragma once

#include "matrix_market/error.hpp"

#include <cstddef>
#include <cstdint>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace matrix_market {

inline constexpr std::size_t max_line_length = std::size_t{1} << 24;

std::ifstream open_input(const std::string &path);

// The lines of a text in UTF-8, UTF-16 or UTF-32, with any system's line ends. It reads forward
// only, so a pipe will do.
class LineReader {
public:
  LineReader(std::istream &input, std::string name);

  // Over what take_lines() gave, which followed that many lines of the file.
  LineReader(std::string text, std::string name, std::int64_t lines_before);

  // Moves to the next line that is not blank. At the end it returns false and line() is empty.
  bool advance();

  // The next whole lines, about that many characters, each ended by \n. Empty at the end.
  // line_number() does not count them.
  std::string take_lines(std::size_t length);

  // Without blanks at its ends, and valid until the next advance. Typographic spaces and minus
  // signs have become plain ones.
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] std::string_view indented_line() const { return indented_line_; }
  [[nodiscard]] bool had_typography() const { return had_typography_; }

  // Whether the last line has been reached, and has no line end.
  [[nodiscard]] bool ends_abruptly() const { return ends_abruptly_; }

  // At least this many bytes are still to come.
  [[nodiscard]] std::int64_t bytes_ahead() const;

  [[nodiscard]] std::int64_t line_number() const { return line_number_; }
  [[nodiscard]] const std::string &name() const { return name_; }

  // Throws an Error that points at the current line.
  template <class... Parts> [[noreturn]] void fail(const Parts &...cause) const {
    throw Error(name_, line_number_ > 0 ? line_number_ : 1, join(cause...));
  }

private:
  bool refill(std::size_t bytes);
  void detect_encoding(std::string_view &bytes);
  void unify_line_ends(std::size_t start);
  void narrow(std::string_view bytes);

  std::istream *input_ = nullptr;
  std::string name_;
  std::string text_;
  std::size_t position_ = 0;
  std::string_view line_;
  std::string_view indented_line_;
  std::string plain_line_;
  bool had_typography_ = false;
  bool ends_abruptly_ = false;
  std::int64_t line_number_ = 0;
  std::size_t unit_bytes_ = 0; // 0 until the encoding is known
  bool big_endian_ = false;
  bool after_carriage_return_ = false;
};

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

// Replaces words by those of the line, up to a % that starts a comment.
void split_words(std::string_view line, std::vector<std::string_view> &words);

// A finite number as C or Fortran prints it, whatever the locale.
std::optional<double> parse_number(std::string_view word);

// In quotes, shortened, and with ? for whatever is not printable ASCII.
std::string quote(std::string_view word);

} // namespace matrix_market
