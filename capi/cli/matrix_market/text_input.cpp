#include "matrix_market/text_input.hpp"

#include "platform/numbers.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <utility>

namespace matrix_market {
namespace {

using std::size_t;
using namespace std::string_view_literals;

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Word processors and web pages put these in. The last is the hard space of the 8-bit code pages.
constexpr std::array<std::pair<std::string_view, std::string_view>, 8> typography{{{"\u00a0", " "},
                                                                                   {"\u2007", " "},
                                                                                   {"\u2009", " "},
                                                                                   {"\u202f", " "},
                                                                                   {"\u200b", ""},
                                                                                   {"\ufeff", ""},
                                                                                   {"\u2212", "-"},
                                                                                   {"\xa0", " "}}};

bool is_ascii(std::string_view text) {
  unsigned char bits = 0;
  for (const char c : text) {
    bits |= static_cast<unsigned char>(c);
  }
  return bits < 0x80;
}

std::string without_typography(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const auto *found = std::ranges::find_if(
        typography, [&](const auto &pair) { return text.starts_with(pair.first); });
    const bool replaced = found != typography.end();
    plain += replaced ? found->second : text.substr(0, 1);
    text.remove_prefix(replaced ? found->first.size() : 1);
  }
  return plain;
}

void append_utf8(std::string &text, std::uint32_t code) {
  const auto put = [&](std::uint32_t byte) { text += static_cast<char>(byte); };
  if (code < 0x80 || code > 0xFFFF) {
    put(code < 0x80 ? code : '?');
    return;
  }
  if (code < 0x800) {
    put(0xC0U | code >> 6U);
  } else {
    put(0xE0U | code >> 12U);
    put(0x80U | (code >> 6U & 0x3FU));
  }
  put(0x80U | (code & 0x3FU));
}

Error long_line(const std::string &name, std::int64_t line) {
  return {name, line,
          join("the line is longer than the limit of ", max_line_length, " characters")};
}

// Fortran writes 1.0D+00, and drops the letter before three digits: 1.0-100.
std::string with_c_exponent(std::string_view word) {
  std::string text(word);
  const size_t mark = text.find_first_of("dD+-", 1);
  if (mark != std::string::npos) {
    if (text[mark] == 'd' || text[mark] == 'D') {
      text[mark] = 'e';
    } else if (is_digit(text[mark - 1]) && text.size() == mark + 4 && text.find('.') < mark) {
      text.insert(mark, 1, 'e');
    }
  }
  return text;
}

// For a number that is out of range: whether it is too small, and not too large.
bool underflows(std::string_view text) {
  constexpr size_t digits_that_cannot_overflow = 300;
  const size_t exponent = text.find_first_of("eE");
  return exponent < digits_that_cannot_overflow && text.substr(exponent + 1).starts_with('-');
}

std::optional<double> parse_c_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = platform::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size()) {
    return std::nullopt;
  }
  if (error == std::errc::result_out_of_range && underflows(text)) {
    return 0;
  }
  return error == std::errc() && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

} // namespace

std::ifstream open_input(const std::string &path) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    throw Error("cannot read '" + path + "': Is a directory");
  }
  std::ifstream input(path, std::ios::binary);
  if (!input) {
    throw Error("cannot open '" + path + "': " + std::strerror(errno));
  }
  return input;
}

LineReader::LineReader(std::istream &input, std::string name)
    : input_(&input), name_(std::move(name)) {}

LineReader::LineReader(std::string text, std::string name, std::int64_t lines_before)
    : name_(std::move(name)), text_(std::move(text)), line_number_(lines_before) {}

bool LineReader::advance() {
  constexpr size_t block_bytes = 1 << 15;
  line_ = {};
  while (line_.empty()) {
    size_t length = 0;
    size_t end = 0;
    while ((end = text_.find('\n', position_ + length)) == std::string::npos) {
      length = text_.size() - position_;
      if (length > max_line_length) {
        throw long_line(name_, line_number_ + 1);
      }
      if (!refill(block_bytes)) {
        if (length == 0) {
          return false;
        }
        ends_abruptly_ = !trim(text_).empty();
        text_ += '\n';
      }
    }
    indented_line_ = std::string_view(text_).substr(position_, end - position_);
    had_typography_ = false;
    if (!is_ascii(indented_line_)) {
      plain_line_ = without_typography(indented_line_);
      had_typography_ = plain_line_ != indented_line_;
      indented_line_ = plain_line_;
    }
    line_ = trim(indented_line_);
    position_ = end + 1;
    ++line_number_;
  }
  return true;
}

std::string LineReader::take_lines(size_t length) {
  line_ = indented_line_ = {};
  size_t end = std::string::npos;
  while (end == std::string::npos) {
    if (text_.size() - position_ > max_line_length) {
      throw long_line(name_, 0);
    }
    if (!refill(length)) {
      if (!text_.empty() && text_.back() != '\n') {
        text_ += '\n';
      }
      return std::exchange(text_, {});
    }
    end = text_.rfind('\n');
  }
  std::string lines = std::exchange(text_, text_.substr(end + 1));
  lines.resize(end + 1);
  return lines;
}

std::int64_t LineReader::bytes_ahead() const {
  const std::int64_t unread = input_ == nullptr ? 0 : input_->rdbuf()->in_avail();
  return std::ssize(text_) - static_cast<std::int64_t>(position_) +
         std::max<std::int64_t>(unread, 0);
}

// The count of bytes is a whole number of code units.
bool LineReader::refill(size_t bytes) {
  text_.erase(0, std::exchange(position_, 0));
  if (input_ == nullptr || input_->eof()) {
    return false;
  }
  const size_t start = text_.size();
  text_.resize(start + bytes);
  input_->read(&text_[start], static_cast<std::streamsize>(bytes));
  if (input_->bad()) {
    throw Error("cannot read '" + name_ + "': " + std::strerror(errno));
  }
  text_.resize(start + input_->gcount());
  if (text_.size() == start) {
    return false;
  }
  if (unit_bytes_ == 0) {
    std::string_view unmarked = text_;
    detect_encoding(unmarked);
    text_.erase(0, text_.size() - unmarked.size());
  }
  if (unit_bytes_ > 1) {
    const std::string wide = text_.substr(start);
    text_.resize(start);
    narrow(wide);
  }
  unify_line_ends(start);
  return true;
}

void LineReader::detect_encoding(std::string_view &bytes) {
  for (const std::string_view magic :
       {"\x1f\x8b"sv, "BZh"sv, "PK\3\4"sv, "\xfd\x37zXZ"sv, "\x28\xb5\x2f\xfd"sv}) {
    if (bytes.starts_with(magic)) {
      fail("the file is compressed; unpack it first");
    }
  }
  struct Encoding {
    std::string_view mark;
    size_t unit_bytes;
    bool big_endian;
  };
  for (const Encoding &encoding :
       {Encoding{"\xff\xfe\0\0"sv, 4, false}, Encoding{"\0\0\xfe\xff"sv, 4, true},
        Encoding{"\xff\xfe", 2, false}, Encoding{"\xfe\xff", 2, true},
        Encoding{"\xef\xbb\xbf", 1, false}}) {
    if (bytes.starts_with(encoding.mark)) {
      bytes.remove_prefix(encoding.mark.size());
      unit_bytes_ = encoding.unit_bytes;
      big_endian_ = encoding.big_endian;
      return;
    }
  }
  // Without a mark, UTF-16 shows by the zero half of its first character.
  unit_bytes_ = bytes.size() >= 2 && (bytes[0] == 0 || bytes[1] == 0) ? 2 : 1;
  big_endian_ = bytes[0] == 0;
}

// Appends UTF-16 or UTF-32 as UTF-8.
void LineReader::narrow(std::string_view bytes) {
  for (size_t start = 0; start < bytes.size(); start += unit_bytes_) {
    const std::string_view unit = bytes.substr(start, unit_bytes_);
    std::uint32_t code = 0;
    for (size_t k = 0; k < unit.size(); ++k) {
      code = code << 8U | static_cast<unsigned char>(unit[big_endian_ ? k : unit.size() - 1 - k]);
    }
    append_utf8(text_, unit.size() < unit_bytes_ ? '?' : code);
  }
}

// Turns \r and \r\n into \n, from that place on.
void LineReader::unify_line_ends(size_t start) {
  size_t kept = start;
  for (size_t next = start; next < text_.size();) {
    if (std::exchange(after_carriage_return_, false) && text_[next] == '\n') {
      ++next;
    }
    const size_t end = std::min(text_.find('\r', next), text_.size());
    if (kept != next) {
      std::memmove(&text_[kept], &text_[next], end - next);
    }
    kept += end - next;
    next = end + 1;
    if (end < text_.size()) {
      text_[kept++] = '\n';
      after_carriage_return_ = true;
    }
  }
  text_.resize(kept);
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char &c : lower) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

void split_words(std::string_view line, std::vector<std::string_view> &words) {
  words.clear();
  line = line.substr(0, line.find('%'));
  while (!(line = trim(line)).empty()) {
    const auto length = static_cast<size_t>(std::ranges::find_if(line, is_blank) - line.begin());
    words.push_back(line.substr(0, length));
    line.remove_prefix(length);
  }
}

std::optional<double> parse_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) {
    word.remove_prefix(1);
  }
  const std::optional<double> value = parse_c_number(word);
  return value ? value : parse_c_number(with_c_exponent(word));
}

std::string quote(std::string_view word) {
  constexpr size_t longest = 60;
  std::string shown(word.substr(0, longest));
  std::ranges::replace_if(
      shown, [](char c) { return c != '\t' && (c < ' ' || c > '~'); }, '?');
  return join("'", shown, word.size() > longest ? "...'" : "'");
}

} // namespace matrix_market
