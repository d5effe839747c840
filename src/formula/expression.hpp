#pragma once

#include "formula/definitions.hpp"

namespace infgmres {

// A coefficient f(mu), parsed from text. Immutable, cheap to copy, and safe to share among threads.
//
// Where f or its series does not exist (a pole, a branch point, overflow) the results hold Inf or
// NaN. A user function that fails or returns such a number fails with INFGMRES_ERROR_CALLBACK.
// Results that are real in exact arithmetic because every step is real have imaginary part 0.
class Expression {
public:
  // Fails with INFGMRES_ERROR_EXPRESSION, naming the column, or with INFGMRES_ERROR_LIMIT.
  Expression(std::string_view text, const Definitions &definitions);

  [[nodiscard]] const std::string &text() const;
  // Those that it uses. With the text, they give the same expression again.
  [[nodiscard]] const Definitions &definitions() const;
  // A built-in name that it uses and that a user could have defined, or "".
  [[nodiscard]] const std::string &unreserved_built_in() const;
  [[nodiscard]] bool calls_user_function() const;

  // Fails with INFGMRES_ERROR_COEFFICIENT outside a table.
  [[nodiscard]] Complex value(Complex mu) const;

  // NaN at a kink or jump. For a real mu, it is taken along the real axis.
  [[nodiscard]] Complex derivative(Complex mu) const;

  // The derivative in a named constant. NaN where it does not exist.
  [[nodiscard]] Complex derivative_in(std::string_view constant, Complex mu) const;
  // The same text, with a new meaning for that name.
  [[nodiscard]] Expression with(const Definition &changed) const;
  [[nodiscard]] bool is_one() const;

  // c_0 .. c_order in f(center + scale t) = sum c_j t^j, for scale > 0. Where f is not analytic,
  // this is the smooth piece for small real t > 0, or a fit to it.
  [[nodiscard]] std::vector<Complex> series(Complex center, double scale, Index order) const;

private:
  struct Program;
  std::shared_ptr<const Program> program_;
};

} // namespace infgmres
