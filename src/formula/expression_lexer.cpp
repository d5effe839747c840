#include "formula/expression_lexer.hpp"

#include "platform/numbers.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace infgmres {
namespace {

using Kind = Token::Kind;
using std::size_t;

// A spelling comes before those that it starts with.
constexpr std::array<std::pair<std::string_view, Kind>, 16> symbols{{
    {"**", Kind::power},
    {".^", Kind::power},
    {"^", Kind::power},
    {".*", Kind::times},
    {"*", Kind::times},
    {"./", Kind::divide},
    {"/", Kind::divide},
    {"+", Kind::plus},
    {"-", Kind::minus},
    {"\u2212", Kind::minus},
    {"(", Kind::open},
    {")", Kind::close},
    {",", Kind::comma},
    {"\u03bc", Kind::name},
    {"\u00b5", Kind::name},
    {"\u03c0", Kind::name},
}};

// <cctype> would follow the locale.
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_name_part(char c) { return is_letter(c) || is_digit(c); }
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }

// The bytes of the first character, or 0 if it is a control character or is not UTF-8.
size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0xC2 || lead > 0xF4) {
    return lead >= ' ' && lead <= '~' ? 1 : 0;
  }
  const size_t length = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  if (text.size() < length || !std::all_of(&text[1], &text[0] + length, continues_character)) {
    return 0;
  }
  // Overlong forms, surrogates and numbers past the last code point.
  const auto second = static_cast<unsigned char>(text[1]);
  const bool excluded = (lead == 0xE0 && second < 0xA0) || (lead == 0xED && second > 0x9F) ||
                        (lead == 0xF0 && second < 0x90) || (lead == 0xF4 && second > 0x8F);
  return excluded ? 0 : length;
}

// The text near an offset, as one line of valid UTF-8.
std::string excerpt(std::string_view text, size_t offset) {
  constexpr size_t reach = 80;
  size_t position = offset > reach ? offset - reach : 0;
  while (position > 0 && continues_character(text[position])) {
    --position;
  }
  std::string shown = position > 0 ? "..." : "";
  while (position < std::min(text.size(), offset + reach)) {
    const size_t length = printable_length(text.substr(position));
    shown += length > 0 ? text.substr(position, length) : (is_space(text[position]) ? " " : "?");
    position += std::max<size_t>(length, 1);
  }
  return position < text.size() ? shown + "..." : shown;
}

} // namespace

bool is_identifier(std::string_view text) {
  return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, is_name_part);
}

char ExpressionLexer::peek(size_t ahead) const {
  return position_ + ahead < text_.size() ? text_[position_ + ahead] : '\0';
}

template <class Predicate> void ExpressionLexer::skip_while(Predicate matches) {
  while (matches(peek())) {
    ++position_;
  }
}

Token ExpressionLexer::next() {
  skip_while(is_space);
  const size_t start = position_;
  if (start == text_.size()) {
    return {Kind::end, {}, start};
  }
  if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)))) {
    return number();
  }
  if (is_letter(peek())) {
    skip_while(is_name_part);
    return {Kind::name, text_.substr(start, position_ - start), start};
  }
  for (const auto &[spelling, kind] : symbols) {
    if (text_.substr(start).starts_with(spelling)) {
      position_ += spelling.size();
      return {kind, spelling, start};
    }
  }
  refuse_character();
}

bool ExpressionLexer::parenthesis_follows() const {
  ExpressionLexer ahead = *this;
  ahead.skip_while(is_space);
  return ahead.peek() == '(';
}

Token ExpressionLexer::number() {
  const size_t start = position_;
  skip_while(is_digit);
  if (peek() == '.') {
    ++position_;
    skip_while(is_digit);
  }
  std::string digits(text_.substr(start, position_ - start));
  if (std::string_view("eEdD").find(peek()) != std::string_view::npos) {
    const size_t sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if (is_digit(peek(1 + sign))) {
      const size_t exponent = position_ + 1;
      position_ = exponent + sign;
      skip_while(is_digit);
      digits.append("e").append(text_.substr(exponent, position_ - exponent));
    }
  }
  if (peek() == '_' && is_letter(peek(1))) { // a Fortran kind, as in 1.0_dp
    skip_while(is_name_part);
  }
  Token token{Kind::number, text_.substr(start, position_ - start), start};
  if (platform::from_chars(digits.data(), digits.data() + digits.size(), token.number).ec !=
      std::errc()) {
    fail_at(start, "the number is outside the range of double precision");
  }
  return token;
}

void ExpressionLexer::refuse_character() const {
  const size_t length = printable_length(text_.substr(position_));
  if (length == 0) {
    fail_at(position_, join("unexpected byte ", int{static_cast<unsigned char>(peek())},
                            "; the text must be printable UTF-8"));
  }
  fail_at(position_, join("unexpected character '", text_.substr(position_, length), "'",
                          length > 1 ? ", which is not ASCII" : ""));
}

void ExpressionLexer::fail_at(size_t offset, std::string_view cause, int status) const {
  const auto column = 1 + std::ranges::count_if(text_.substr(0, offset),
                                                [](char c) { return !continues_character(c); });
  fail(status, "in \"", excerpt(text_, offset), "\" at column ", column, ": ", cause);
}

} // namespace infgmres
