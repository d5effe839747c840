#pragma once

#include "support/client.hpp"

#include <functional>

namespace support {

// A coefficient twice over: as text for the library, and as code for the reference.
struct Summand {
  std::string text;
  std::function<Complex(Complex)> value;
  Dense matrix;
};

Summand constant(Dense matrix);
Summand linear(Dense matrix);
Summand minus_mu_squared(Dense matrix);

// A(mu) x = b(mu) in dense matrices.
struct Model {
  std::vector<Summand> terms;
  std::vector<Summand> loads;

  [[nodiscard]] Index size() const { return terms.front().matrix.rows; }
  [[nodiscard]] Dense a(Complex mu) const;
  [[nodiscard]] Dense b(Complex mu) const;
  [[nodiscard]] Vector solve(Complex mu, Index column = 0) const;
  [[nodiscard]] double residual(Complex mu, const Vector &x, Index column = 0) const;

  // Over all these mu and all columns. NaN counts as Inf.
  [[nodiscard]] double worst_residual(const Solution &solution, const Vector &mu) const;
  [[nodiscard]] double worst_error(const Solution &solution, const Vector &mu) const;

  [[nodiscard]] Problem problem() const;
  // With every term as a callback, which refers to this model.
  [[nodiscard]] Problem matrix_free_problem() const;
};

// (n + 1)^2 tridiag(-1, 2, -1) + i damping mu I - mu^2 I, with a fixed random load. Undamped, its
// poles are near pi, 2 pi, 3 pi and so on.
Model vibrating_string(Index n, double damping = 0, Index columns = 1);

} // namespace support
