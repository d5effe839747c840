#include "formula/postfix.hpp"

#include "formula/functions/series.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace infgmres {
namespace {

using Operation = Instruction::Kind;

struct OnNumbers {
  static Complex constant(const Instruction &step) { return step.constant; }
  static Complex negate(Complex a) { return -a; }
  static Complex add(Complex a, Complex b) { return a + b; }
  static Complex multiply(Complex a, Complex b) { return times(a, b); }
  static Complex divide(Complex a, Complex b) { return elementary::divide(a, b); }
  static Complex power(Complex a, Complex b) { return elementary::power(a, b); }
  static Complex apply(elementary::Function f, Complex a) { return elementary::apply(f, a); }
  static Complex call(bessel::Kind kind, double nu, Complex a) {
    return bessel::value(kind, nu, a);
  }
  static Complex call(const Definition &function, Complex a) { return function.value(a); }
  static Complex choose(bool larger, Complex a, Complex b) {
    if (std::isnan(a.real()) || std::isnan(b.real())) {
      return not_a_number;
    }
    return (larger ? b.real() > a.real() : b.real() < a.real()) ? b : a;
  }
};

struct OnSeries : TaylorArithmetic {
  SeriesUse use;
  std::optional<std::size_t> variable = {}; // the definition of a constant that varies

  [[nodiscard]] Series constant(const Instruction &step) const {
    return step.named && step.definition == variable ? Series{step.constant, 1}
                                                     : Series{step.constant};
  }
  [[nodiscard]] Series apply(elementary::Function f, const Series &a) const {
    return series_of(f, a, *this);
  }
  [[nodiscard]] Series call(bessel::Kind kind, double nu, const Series &a) const {
    return compose([&](Complex z, double scale,
                       Index order) { return bessel::expand(kind, nu, z, scale, order); },
                   a);
  }
  [[nodiscard]] Series call(const Definition &function, const Series &a) const {
    return function.of_series(*this, a, use);
  }
  static Series choose(bool larger, const Series &a, const Series &b) {
    const double lead = leading_real_part(add(negate(a), b));
    if (std::isnan(lead)) {
      return {OnNumbers::choose(larger, a[0], b[0]), not_a_number};
    }
    return (larger ? lead > 0 : lead < 0) ? b : a;
  }
};

template <class Arithmetic, class Number>
Number run(const Postfix &code, const Arithmetic &arithmetic, const Number &mu, Number *stack) {
  Number top{}; // the top of the stack, held apart from the rest
  for (const Instruction &step : code.instructions) {
    switch (step.kind) {
    case Operation::constant:
      *stack++ = std::exchange(top, arithmetic.constant(step));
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
    case Operation::bessel:
      top = arithmetic.call(step.bessel, step.constant.real(), top);
      break;
    case Operation::user_function:
      top = arithmetic.call(code.definitions[step.definition], top);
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
    case Operation::minimum:
    case Operation::maximum:
      top = arithmetic.choose(step.kind == Operation::maximum, *--stack, top);
      break;
    }
  }
  return top;
}

} // namespace

bool Postfix::may_have_kinks() const {
  return std::ranges::any_of(definitions, &Definition::may_have_kinks) ||
         std::ranges::any_of(instructions, [](const Instruction &step) {
           return step.kind == Operation::minimum || step.kind == Operation::maximum ||
                  (step.kind == Operation::function && !elementary::is_analytic(step.function));
         });
}

Complex Postfix::value(Complex mu) const {
  std::array<Complex, 12> usual_stack;
  std::vector<Complex> deep_stack(stack_size > usual_stack.size() ? stack_size : 0);
  Complex *stack = deep_stack.empty() ? usual_stack.data() : deep_stack.data();
  return elementary::upper_side(run(*this, OnNumbers(), mu, stack));
}

Series Postfix::series(Complex center, Complex step, Index order, SeriesUse use) const {
  std::vector<Series> stack(stack_size);
  Series f = run(*this, OnSeries{TaylorArithmetic(order), use}, Series{center, step}, stack.data());
  f.resize(order + 1);
  return f;
}

Complex Postfix::slope_in(std::size_t definition, Complex mu) const {
  if (std::ranges::find(in_orders, definition) != in_orders.end()) {
    return not_a_number;
  }
  std::vector<Series> stack(stack_size);
  const OnSeries arithmetic{TaylorArithmetic(1), SeriesUse::derivative, definition};
  const Series f = run(*this, arithmetic, Series{mu}, stack.data());
  return f.size() > 1 ? f[1] : 0;
}

} // namespace infgmres
