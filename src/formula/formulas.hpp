#pragma once

#include "formula/expression.hpp"
#include "formula/misfit.hpp"
#include "linalg/communicator.hpp"
#include "linalg/small_matrix.hpp"

#include <optional>

namespace infgmres {

// The numbers f_k and g_i in A = sum f_k C_k and b = sum g_i B_i, or their derivatives, at one mu.
struct Coefficients {
  SmallVector terms;
  SmallVector loads;
  std::shared_ptr<const Coefficients> slopes = {}; // if dx/dmu is to be judged with x

  [[nodiscard]] bool finite() const { return all_finite(terms) && all_finite(loads); }
  [[nodiscard]] bool complex() const {
    return has_imaginary_part(terms) || has_imaginary_part(loads);
  }
};

// The functions f_k(mu) and g_i(mu).
struct Formulas {
  std::vector<Expression> terms;
  std::vector<Expression> loads;
  std::optional<Misfit> misfit = {}; // if they stand for a black box

  [[nodiscard]] bool calls_user_function() const;
  [[nodiscard]] Coefficients at(Complex mu) const;
  [[nodiscard]] Coefficients derivative_at(Complex mu) const;
  [[nodiscard]] Coefficients derivative_in(std::string_view constant, Complex mu) const;

  // In these two, a user function that fails on one process fails on all.
  [[nodiscard]] std::vector<Coefficients>
  at(std::span<const Complex> mu, Communicator &communicator, bool with_slopes = false) const;
  // Column k holds the Taylor coefficients 0..order of f_k(center + scale t).
  [[nodiscard]] SmallMatrix term_series(Complex center, double scale, Index order,
                                        Communicator &communicator) const;

  // The text of the first formula whose number is not finite.
  [[nodiscard]] std::string first_not_finite(const Coefficients &values) const;
};

} // namespace infgmres
