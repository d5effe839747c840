// Recursive descent, which recurses at parentheses only:
//
//   sum     = product {("+" | "-") product}
//   product = factor {("*" | "/") factor}
//   factor  = signs [number] power        the number touches a name or "(", as in 2mu
//   power   = operand ["^" signs operand]
//   operand = number | imaginary | name | name "(" sum ["," sum] ")" | "(" sum ")"
//
// What MATLAB, Julia, Fortran and Python would read in different ways is refused.
#include "formula/expression_parser.hpp"

#include "base/limits.hpp"
#include "formula/built_ins.hpp"
#include "formula/expression_lexer.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace infgmres {
namespace {

using Kind = Token::Kind;
using Operation = Instruction::Kind;

bool is_imaginary_suffix(std::string_view name) {
  const auto meaning = built_in(name);
  return name == "J" || (meaning && meaning->constant == Complex(0, 1));
}

std::string quoted(const Token &token) {
  constexpr std::size_t longest = 64;
  return token.kind == Kind::end
             ? "the end"
             : join("'", token.text.substr(0, longest), token.text.size() > longest ? "...'" : "'");
}

class Parser {
public:
  Parser(std::string_view text, const Definitions &definitions)
      : lexer_(text), definitions_(definitions), token_(lexer_.next()) {}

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
    if (token_.kind == Kind::comma) {
      refuse("unexpected ','; write decimals as 0.5 and complex numbers as 1+2i. Only min, max "
             "and the Bessel and Hankel functions take two arguments");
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
      if (touching().text == "J" && constant_named("J")) {
        refuse("2J is ambiguous; write 2*J or 2j");
      }
      const double number = take().number;
      emit({Operation::constant, imaginary ? Complex(0, number) : number});
      if (imaginary) {
        take();
      }
    } else if (token_.kind == Kind::name) {
      name();
    } else if (token_.kind == Kind::open) {
      in_parentheses([this] { sum(); });
    } else {
      refuse(join("expected a number, a name or '(', but found ", quoted(token_)));
    }
  }

  template <class Contents> void in_parentheses(const Contents &contents) {
    if (++nesting_ > limits::expression_nesting) {
      lexer_.fail_at(token_.offset,
                     join("parentheses nest deeper than the limit of ", limits::expression_nesting),
                     INFGMRES_ERROR_LIMIT);
    }
    take();
    contents();
    expect(Kind::close);
    --nesting_;
  }

  void name() {
    Instruction meaning = meaning_of_name();
    const Token word = take();
    if (meaning.kind == Operation::constant || meaning.kind == Operation::mu) {
      emit(meaning);
      return;
    }
    if (token_.kind != Kind::open) {
      refuse(join("the function ", quoted(word), " needs its argument in parentheses"));
    }
    const bool binary = meaning.kind == Operation::minimum || meaning.kind == Operation::maximum;
    in_parentheses([&] {
      if (meaning.kind == Operation::bessel) {
        meaning.constant = bessel_order(word);
      } else if (binary) {
        first_of_two_arguments(word, "(a, b)");
      }
      sum();
    });
    binary ? emit_binary(meaning.kind) : emit(meaning);
  }

  void first_of_two_arguments(const Token &function, std::string_view usage) {
    sum();
    if (token_.kind == Kind::close) {
      refuse(join(quoted(function), " takes two arguments, as in ", function.text, usage));
    }
    expect(Kind::comma);
  }

  double bessel_order(const Token &function) {
    const std::size_t offset = token_.offset;
    Postfix order;
    std::swap(order.instructions, program_.instructions);
    first_of_two_arguments(function, "(0, mu)");
    std::swap(order.instructions, program_.instructions);
    order.stack_size = program_.stack_size;
    --stack_height_;
    const bool varies = std::ranges::any_of(order.instructions, [](const Instruction &step) {
      return step.kind == Operation::mu || step.kind == Operation::user_function;
    });
    const Complex nu = varies ? not_a_number : order.value(0);
    if (nu.imag() != 0 || !is_finite(nu)) {
      lexer_.fail_at(offset, join("the order of ", quoted(function),
                                  " comes first, and must be a real constant"));
    }
    if (std::abs(nu) > limits::bessel_order) {
      lexer_.fail_at(offset, join("the order ", nu, " is past the limit of ", limits::bessel_order),
                     INFGMRES_ERROR_LIMIT);
    }
    for (const Instruction &step : order.instructions) {
      if (step.named) {
        program_.in_orders.push_back(step.definition);
      }
    }
    return nu.real();
  }

  [[nodiscard]] bool constant_named(std::string_view word) const {
    const auto found = std::ranges::find(definitions_, word, &Definition::name);
    return found != definitions_.end() && found->is_constant();
  }

  // The user's names come before the built-in ones.
  Instruction meaning_of_name() {
    const std::string_view word = token_.text;
    if (const auto found = std::ranges::find(definitions_, word, &Definition::name);
        found != definitions_.end()) {
      Definitions &used = program_.definitions;
      const std::size_t place = std::ranges::find(used, word, &Definition::name) - used.begin();
      if (place == used.size()) {
        used.push_back(*found);
      }
      return found->is_constant()
                 ? Instruction{.constant = std::get<Complex>(found->meaning),
                               .definition = place,
                               .named = true}
                 : Instruction{.kind = Operation::user_function, .definition = place};
    }
    const bool called = lexer_.parenthesis_follows();
    const std::optional<Instruction> meaning = built_in(word);
    if (!meaning) {
      refuse(join("unknown ", called ? "function " : "name ", quoted(token_), "; ",
                  hint_for(word, called, definitions_)));
    }
    if (program_.unreserved_built_in.empty() && !is_reserved(word)) {
      program_.unreserved_built_in = word;
    }
    return *meaning;
  }

  ExpressionLexer lexer_;
  const Definitions &definitions_;
  Token token_;
  Postfix program_;
  std::size_t stack_height_ = 0;
  Index nesting_ = 0;
};

} // namespace

Postfix parse_expression(std::string_view text, const Definitions &definitions) {
  if (std::ssize(text) > limits::expression_length) {
    fail(INFGMRES_ERROR_LIMIT, "an expression of ", text.size(), " bytes is past the limit of ",
         limits::expression_length);
  }
  return Parser(text, definitions).parse();
}

} // namespace infgmres
