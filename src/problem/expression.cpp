#include "problem/expression.hpp"

#include "base/error.hpp"
#include "problem/expression_lexer.hpp"
#include "problem/expression_parser.hpp"
#include "problem/taylor.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

namespace infgmres {
namespace {

using Operation = Instruction::Kind;

void expand(const UserFunction &function, Complex z, double scale, std::span<Complex> series) {
  z = elementary::upper_side(z);
  const std::array<double, 2> point{z.real(), z.imag()};
  const int status =
      function.taylor_series(function.context, point.data(), scale, std::ssize(series) - 1,
                             reinterpret_cast<double *>(series.data()));
  if (status != 0) {
    fail(INFGMRES_ERROR_CALLBACK, "the callback of the function ", function.name, " returned ",
         status, " at ", z);
  }
  const auto bad = std::ranges::find_if(series, [](Complex c) { return !is_finite(c); });
  if (bad != series.end()) {
    fail(INFGMRES_ERROR_CALLBACK, "the callback of the function ", function.name,
         " gave NaN or Inf for Taylor coefficient ", bad - series.begin(), " at ", z);
  }
}

// The operations of TaylorArithmetic on plain numbers.
struct ScalarArithmetic {
  static Complex negate(Complex a) { return -a; }
  static Complex add(Complex a, Complex b) { return a + b; }
  static Complex multiply(Complex a, Complex b) { return times(a, b); }
  static Complex divide(Complex a, Complex b) { return elementary::divide(a, b); }
  static Complex power(Complex a, Complex b) { return elementary::power(a, b); }
  static Complex apply(elementary::Function f, Complex a) { return elementary::apply(f, a); }
};

Complex call(const ScalarArithmetic & /*arithmetic*/, const UserFunction &function, Complex z) {
  if (!is_finite(z)) {
    return not_a_number;
  }
  Complex value = 0;
  expand(function, z, 1, {&value, 1});
  return value;
}

Series call(const TaylorArithmetic &arithmetic, const UserFunction &function, const Series &a) {
  return arithmetic.compose(
      [&](Complex z, double scale, Index order) {
        Series series(order + 1);
        expand(function, z, scale, series);
        return series;
      },
      a);
}

template <class Arithmetic, class Number>
Number run(const Postfix &code, const Arithmetic &arithmetic, const Number &mu, Number *stack) {
  Number top{}; // the top of the stack, held apart from the rest
  for (const Instruction &step : code.instructions) {
    switch (step.kind) {
    case Operation::constant:
      *stack++ = std::exchange(top, Number{step.constant});
      break;
    case Operation::mu:
      *stack++ = std::exchange(top, mu);
      break;
    case Operation::negate:
      top = arithmetic.negate(std::move(top));
      break;
    case Operation::function:
      top = arithmetic.apply(step.function, top);
      break;
    case Operation::user_function:
      top = call(arithmetic, code.user_functions[step.user_function], top);
      break;
    case Operation::add:
      top = arithmetic.add(std::move(*--stack), top);
      break;
    case Operation::multiply:
      top = arithmetic.multiply(*--stack, top);
      break;
    case Operation::divide:
      top = arithmetic.divide(std::move(*--stack), top);
      break;
    case Operation::power:
      top = arithmetic.power(*--stack, top);
      break;
    }
  }
  return top;
}

} // namespace

void check_function_name(std::string_view name, const UserFunctions &defined) {
  if (!is_identifier(name)) {
    fail(INFGMRES_ERROR_ARGUMENT, "the function name \"", name,
         "\" must be ASCII letters, digits and underscores, and not start with a digit");
  }
  if (is_built_in_name(name)) {
    fail(INFGMRES_ERROR_ARGUMENT, "the function name \"", name, "\" is built in");
  }
  if (std::ranges::find(defined, name, &UserFunction::name) != defined.end()) {
    fail(INFGMRES_ERROR_ARGUMENT, "the function name \"", name, "\" is already defined");
  }
}

struct Expression::Program {
  Postfix code;
  std::string text;
};

Expression::Expression(std::string_view text, const UserFunctions &functions) {
  Postfix code = parse_expression(text, functions);
  program_ = std::make_shared<const Program>(Program{std::move(code), std::string(text)});
}

const std::string &Expression::text() const { return program_->text; }

bool Expression::calls_user_function() const { return !program_->code.user_functions.empty(); }

Complex Expression::value(Complex mu) const {
  const Postfix &code = program_->code;
  std::array<Complex, 12> usual_stack;
  std::vector<Complex> deep_stack(code.stack_size > usual_stack.size() ? code.stack_size : 0);
  Complex *stack = deep_stack.empty() ? usual_stack.data() : deep_stack.data();
  return elementary::upper_side(run(code, ScalarArithmetic(), mu, stack));
}

std::vector<Complex> Expression::series(Complex center, double scale, Index order) const {
  if (order == 0) {
    return {value(center)};
  }
  std::vector<Series> stack(program_->code.stack_size);
  Series f = run(program_->code, TaylorArithmetic(order), Series{center, scale}, stack.data());
  f.resize(order + 1);
  return f;
}

} // namespace infgmres
