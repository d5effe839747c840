#include "formula/expression.hpp"

#include "formula/expression_parser.hpp"

#include <algorithm>

namespace infgmres {

struct Expression::Program {
  Postfix code;
  std::string text;
};

Expression::Expression(std::string_view text, const Definitions &definitions) {
  Postfix code = parse_expression(text, definitions);
  program_ = std::make_shared<const Program>(Program{std::move(code), std::string(text)});
}

const std::string &Expression::text() const { return program_->text; }

const Definitions &Expression::definitions() const { return program_->code.definitions; }

const std::string &Expression::unreserved_built_in() const {
  return program_->code.unreserved_built_in;
}

bool Expression::calls_user_function() const {
  return std::ranges::any_of(definitions(), &Definition::is_callback);
}

Complex Expression::value(Complex mu) const { return program_->code.value(mu); }

std::vector<Complex> Expression::series(Complex center, double scale, Index order) const {
  if (order == 0) {
    return {value(center)};
  }
  return program_->code.series(center, scale, order, SeriesUse::steering);
}

Complex Expression::derivative_in(std::string_view constant, Complex mu) const {
  const auto found = std::ranges::find(definitions(), constant, &Definition::name);
  return found == definitions().end()
             ? 0
             : program_->code.slope_in(static_cast<std::size_t>(found - definitions().begin()), mu);
}

Expression Expression::with(const Definition &changed) const {
  Definitions names = definitions();
  const auto found = std::ranges::find(names, changed.name, &Definition::name);
  if (found == names.end()) {
    return *this;
  }
  *found = changed;
  return {text(), names};
}

bool Expression::is_one() const {
  const std::vector<Instruction> &steps = program_->code.instructions;
  return steps.size() == 1 && definitions().empty() && steps[0].constant == 1.0;
}

// With kinks, it exists if the limits from all sides agree, in value and in slope.
Complex Expression::derivative(Complex mu) const {
  const Postfix &code = program_->code;
  if (!code.may_have_kinks()) {
    return code.series(mu, 1, 1, SeriesUse::derivative)[1];
  }
  constexpr Index order = 4; // to see the side on which an argument such as mu^3 lies
  const double scale = mu == 0.0 ? 1 : std::ldexp(1, std::ilogb(std::abs(mu)));
  const Complex at_mu = value(mu);
  const Series right = code.series(mu, scale, order, SeriesUse::derivative);
  const auto agrees = [&](const Series &side, Complex direction) {
    return std::abs(side[0] - at_mu) <= 1e-9 * (std::abs(at_mu) + std::abs(right[1])) &&
           std::abs(side[1] - direction * right[1]) <=
               1e-6 * std::abs(right[1]) + 1e-12 * std::abs(at_mu);
  };
  const auto agrees_toward = [&](Complex direction) {
    return agrees(code.series(mu, scale * direction, order, SeriesUse::derivative), direction);
  };
  const bool exists =
      agrees(right, 1) && agrees_toward(-1) && (mu.imag() == 0 || agrees_toward({0, 1}));
  return exists ? right[1] / scale : not_a_number;
}

} // namespace infgmres
