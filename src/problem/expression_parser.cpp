// Recursive descent, which recurses at parentheses only:
//
//   sum     = product {("+" | "-") product}
//   product = factor {("*" | "/") factor}
//   factor  = signs [number] power        the number touches a name or "(", as in 2mu
//   power   = operand ["^" signs operand]
//   operand = number | imaginary | name | name "(" sum ")" | "(" sum ")"
//
// What MATLAB, Julia, Fortran and Python would read in different ways is refused.
#include "problem/expression_parser.hpp"

#include "base/limits.hpp"
#include "base/spelling.hpp"
#include "problem/expression_lexer.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <optional>
#include <utility>

namespace infgmres {
namespace {

using elementary::Function;
using Kind = Token::Kind;
using Operation = Instruction::Kind;

constexpr Complex imaginary_unit(0, 1);

constexpr Instruction call_of(Function function) { return {Operation::function, 0, function}; }

constexpr std::array<std::pair<std::string_view, Instruction>, 17> built_ins{{
    {"mu", {Operation::mu}},
    {"\u03bc", {Operation::mu}},
    {"\u00b5", {Operation::mu}},
    {"pi", {Operation::constant, std::numbers::pi}},
    {"\u03c0", {Operation::constant, std::numbers::pi}},
    {"i", {Operation::constant, imaginary_unit}},
    {"j", {Operation::constant, imaginary_unit}},
    {"im", {Operation::constant, imaginary_unit}},
    {"log", call_of(Function::log)},
    {"exp", call_of(Function::exp)},
    {"sqrt", call_of(Function::sqrt)},
    {"sin", call_of(Function::sin)},
    {"cos", call_of(Function::cos)},
    {"tan", call_of(Function::tan)},
    {"sinh", call_of(Function::sinh)},
    {"cosh", call_of(Function::cosh)},
    {"tanh", call_of(Function::tanh)},
}};

// Letter case is ignored, but J is left free as a name for a Bessel function.
std::optional<Instruction> built_in(std::string_view name) {
  const auto same_letter = [](char typed, char lower) {
    return typed == lower || (typed >= 'A' && typed <= 'Z' && typed - 'A' == lower - 'a');
  };
  for (const auto &[spelling, meaning] : built_ins) {
    if (name != "J" && std::ranges::equal(name, spelling, same_letter)) {
      return meaning;
    }
  }
  return std::nullopt;
}

bool is_imaginary_suffix(std::string_view name) {
  const auto meaning = built_in(name);
  return name == "J" || (meaning && meaning->constant == imaginary_unit);
}

std::string quoted(const Token &token) {
  constexpr std::size_t longest = 64;
  return token.kind == Kind::end
             ? "the end"
             : join("'", token.text.substr(0, longest), token.text.size() > longest ? "...'" : "'");
}

class Parser {
public:
  Parser(std::string_view text, const UserFunctions &functions)
      : lexer_(text), functions_(functions), token_(lexer_.next()) {}

  Postfix parse() {
    sum();
    expect(Kind::end);
    return std::move(program_);
  }

private:
  Token take() { return std::exchange(token_, lexer_.next()); }

  bool accept(Kind kind) {
    const bool found = token_.kind == kind;
    if (found) {
      take();
    }
    return found;
  }

  // The token after the current one, if no space is between them.
  [[nodiscard]] Token touching() const {
    const Token next = ExpressionLexer(lexer_).next();
    return next.offset == token_.end() ? next : Token{};
  }

  [[noreturn]] void refuse(std::string_view cause) const { lexer_.fail_at(token_.offset, cause); }

  // Takes the token that closes a sum.
  void expect(Kind closing) {
    if (accept(closing)) {
      return;
    }
    if (token_.kind == Kind::close) {
      refuse("this ')' has no '('");
    }
    if (token_.kind == Kind::end) {
      refuse("a ')' is missing");
    }
    refuse(join("an operator such as * is missing before ", quoted(token_)));
  }

  void emit(const Instruction &instruction) {
    if (instruction.kind == Operation::constant || instruction.kind == Operation::mu) {
      program_.stack_size = std::max(program_.stack_size, ++stack_height_);
    }
    program_.instructions.push_back(instruction);
  }

  void emit_binary(Operation operation) {
    --stack_height_;
    emit({operation});
  }

  void negate_if(bool negative) {
    if (negative) {
      emit({Operation::negate});
    }
  }

  [[nodiscard]] bool at_sign() const {
    return token_.kind == Kind::plus || token_.kind == Kind::minus;
  }

  // Takes any number of signs, and tells whether they come to a minus.
  bool signs() {
    bool negative = false;
    while (at_sign()) {
      negative = negative != (take().kind == Kind::minus);
    }
    return negative;
  }

  void sum() {
    product();
    while (at_sign()) {
      product(); // which takes the sign
      emit_binary(Operation::add);
    }
  }

  void product() {
    factor(false);
    while (token_.kind == Kind::times || token_.kind == Kind::divide) {
      const bool divides = take().kind == Kind::divide;
      factor(divides);
      emit_binary(divides ? Operation::divide : Operation::multiply);
    }
  }

  [[nodiscard]] bool at_juxtaposition() const {
    if (token_.kind != Kind::number) {
      return false;
    }
    const Token next = touching();
    return next.kind == Kind::open || (next.kind == Kind::name && !is_imaginary_suffix(next.text));
  }

  void factor(bool is_divisor) {
    const bool negative = signs();
    if (at_juxtaposition()) {
      if (is_divisor) {
        refuse("a/2b is ambiguous; write a/(2*b) or a/2*b");
      }
      emit({Operation::constant, take().number});
      power();
      emit_binary(Operation::multiply);
    } else {
      power();
    }
    negate_if(negative);
  }

  void power() {
    // Julia reads 2im^2 as 2*(im^2), where MATLAB's 2i^2 is (2i)^2.
    const bool julia_imaginary =
        token_.kind == Kind::number && token_.number != 1 && touching().text == "im";
    operand();
    if (token_.kind != Kind::power) {
      return;
    }
    if (julia_imaginary) {
      refuse("2im^a is ambiguous; write (2im)^a or 2*im^a");
    }
    take();
    const bool negative = signs();
    if (at_juxtaposition()) {
      refuse("a^2b is ambiguous; write a^(2*b) or a^2*b");
    }
    operand();
    negate_if(negative);
    emit_binary(Operation::power);
    if (token_.kind == Kind::power) {
      refuse("a^b^c is ambiguous; add parentheses, as in (a^b)^c or a^(b^c)");
    }
  }

  void operand() {
    if (token_.kind == Kind::number) {
      const bool imaginary = is_imaginary_suffix(touching().text);
      const double number = take().number;
      emit({Operation::constant, imaginary ? Complex(0, number) : number});
      if (imaginary) {
        take();
      }
    } else if (token_.kind == Kind::name) {
      name();
    } else if (token_.kind == Kind::open) {
      parentheses();
    } else {
      refuse(join("expected a number, a name or '(', but found ", quoted(token_)));
    }
  }

  void parentheses() {
    if (++nesting_ > limits::expression_nesting) {
      lexer_.fail_at(token_.offset,
                     join("parentheses nest deeper than the limit of ", limits::expression_nesting),
                     INFGMRES_ERROR_LIMIT);
    }
    take();
    sum();
    expect(Kind::close);
    --nesting_;
  }

  void name() {
    std::optional<Instruction> meaning = built_in(token_.text);
    if (!meaning) {
      meaning = user_function(token_.text);
    }
    if (!meaning) {
      refuse_name();
    }
    const Token word = take();
    if (meaning->kind == Operation::function || meaning->kind == Operation::user_function) {
      if (token_.kind != Kind::open) {
        refuse(join("the function ", quoted(word), " needs its argument in parentheses"));
      }
      parentheses();
    }
    emit(*meaning);
  }

  std::optional<Instruction> user_function(std::string_view word) {
    const auto found = std::ranges::find(functions_, word, &UserFunction::name);
    if (found == functions_.end()) {
      return std::nullopt;
    }
    program_.user_functions.push_back(*found);
    return Instruction{.kind = Operation::user_function,
                       .user_function = program_.user_functions.size() - 1};
  }

  [[noreturn]] void refuse_name() const {
    if (token_.text == "e" || token_.text == "E") {
      refuse(join("unknown name ", quoted(token_), "; write exp(x) for e^x"));
    }
    const bool called = lexer_.parenthesis_follows();
    std::vector<std::string_view> known;
    for (const auto &[spelling, meaning] : built_ins) {
      if (is_identifier(spelling) && called == (meaning.kind == Operation::function)) {
        known.push_back(spelling);
      }
    }
    if (!called) {
      // A foreign variable such as x or omega is no misspelling of i or pi.
      const std::string_view nearest = nearest_spelling(token_.text, known);
      refuse(join("unknown name ", quoted(token_), "; did you mean '", nearest, "'?",
                  nearest == "mu" ? "" : " The parameter is called mu."));
    }
    for (const UserFunction &function : functions_) {
      known.push_back(function.name);
    }
    refuse(join("unknown function ", quoted(token_), "; did you mean '",
                nearest_spelling(token_.text, known), "'?"));
  }

  ExpressionLexer lexer_;
  const UserFunctions &functions_;
  Token token_;
  Postfix program_;
  std::size_t stack_height_ = 0;
  Index nesting_ = 0;
};

} // namespace

bool is_built_in_name(std::string_view name) { return built_in(name).has_value(); }

Postfix parse_expression(std::string_view text, const UserFunctions &functions) {
  if (std::ssize(text) > limits::expression_length) {
    fail(INFGMRES_ERROR_LIMIT, "an expression of ", text.size(), " bytes is past the limit of ",
         limits::expression_length);
  }
  return Parser(text, functions).parse();
}

} // namespace infgmres
