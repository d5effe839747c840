#pragma once

#include "base/error.hpp"

#include <cstddef>
#include <string>
#include <string_view>

namespace infgmres {

struct Token {
  enum class Kind { number, name, plus, minus, times, divide, power, open, close, comma, end };

  Kind kind = Kind::end;
  std::string_view text;
  std::size_t offset = 0; // in bytes
  double number = 0;

  [[nodiscard]] std::size_t end() const { return offset + text.size(); }
};

// Whether the text is an ASCII letter or underscore, followed by those and digits.
bool is_identifier(std::string_view text);

// Splits the UTF-8 text of an expression into tokens.
class ExpressionLexer {
public:
  explicit ExpressionLexer(std::string_view text) : text_(text) {}

  Token next();
  [[nodiscard]] bool parenthesis_follows() const;

  // Fails with a message that quotes the text and names the column of the byte at this offset.
  [[noreturn]] void fail_at(std::size_t offset, std::string_view cause,
                            int status = INFGMRES_ERROR_EXPRESSION) const;

private:
  [[nodiscard]] char peek(std::size_t ahead = 0) const;
  template <class Predicate> void skip_while(Predicate matches);
  Token number();
  [[noreturn]] void refuse_character() const;

  std::string_view text_;
  std::size_t position_ = 0;
};

} // namespace infgmres
