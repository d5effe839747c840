#include "matrix_market/text_input.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

namespace matrix_market {
namespace {

using std::size_t;
using namespace std::string_view_literals;

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_blank(text.back())) {
    text.remove_suffix(1);
  }
  return text;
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
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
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
  std::ifstream input(path, std::ios::binary);
  if (!input) {
    throw Error("cannot open '" + path + "': " + std::strerror(errno));
  }
  return input;
}

LineReader::LineReader(std::istream &input, std::string name)
    : input_(input), name_(std::move(name)) {}

bool LineReader::advance() {
  line_ = {};
  while (line_.empty()) {
    size_t length = 0;
    size_t end = 0;
    while ((end = text_.find('\n', position_ + length)) == std::string::npos) {
      length = text_.size() - position_;
      if (length > max_line_length) {
        throw Error(name_, line_number_ + 1,
                    join("the line is longer than the limit of ", max_line_length, " characters"));
      }
      if (!refill()) {
        if (length == 0) {
          return false;
        }
        text_ += '\n';
      }
    }
    line_ = trim(std::string_view(text_).substr(position_, end - position_));
    position_ = end + 1;
    ++line_number_;
  }
  return true;
}

bool LineReader::refill() {
  text_.erase(0, std::exchange(position_, 0));
  std::array<char, 1 << 15> block; // a whole number of code units
  input_.read(block.data(), block.size());
  if (input_.bad()) {
    throw Error("cannot read '" + name_ + "': " + std::strerror(errno));
  }
  std::string_view bytes(block.data(), input_.gcount());
  if (bytes.empty()) {
    return false;
  }
  if (unit_bytes_ == 0) {
    detect_encoding(bytes);
  }
  decode(bytes);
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

// Appends one byte a character, with every line end as \n. Only comments hold anything but ASCII.
void LineReader::decode(std::string_view bytes) {
  if (unit_bytes_ == 1 && !after_carriage_return_ && bytes.find('\r') == std::string_view::npos) {
    text_ += bytes;
    return;
  }
  for (size_t start = 0; start < bytes.size(); start += unit_bytes_) {
    const std::string_view unit = bytes.substr(start, unit_bytes_);
    std::uint32_t code = 0;
    for (size_t k = 0; k < unit.size(); ++k) {
      code = code << 8U | static_cast<unsigned char>(unit[big_endian_ ? k : unit.size() - 1 - k]);
    }
    if (unit_bytes_ > 1 && (code > 0x7F || unit.size() < unit_bytes_)) {
      code = '?';
    }
    if (code != '\n' || !after_carriage_return_) {
      text_ += code == '\r' ? '\n' : static_cast<char>(code);
    }
    after_carriage_return_ = code == '\r';
  }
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
