#pragma once

#include "linalg/tall_matrix.hpp"
#include "solution/fit.hpp"

namespace infgmres {

// The caller's values of mu.
struct MuArray {
  const double *numbers;
  Index count;
  bool complex;

  Complex operator[](Index i) const { return complex ? as<Complex>(numbers)[i] : numbers[i]; }
  [[nodiscard]] SmallVector to_vector() const;
};

enum class Quantity { value, derivative, norm };

// x~(mu) = basis y(mu). For outputs, the basis is c^T U.
struct Solution {
  std::shared_ptr<const Approximation> approximation;
  TallMatrix basis;
  Distribution distribution;
  double tolerance = 0;
  bool complex_data = false;
  bool outputs = false;
  int threads = 1;

  [[nodiscard]] Index columns() const { return approximation->model.columns; }

  // As infgmres_solution_evaluate. Vectors are complex exactly if mu is stored as complex.
  Outcome evaluate(Quantity quantity, MuArray mu, double *result, double *residual) const;

  [[nodiscard]] Solution project(Index count, const double *c, bool complex) const;
  // Global rows, counted from 0.
  [[nodiscard]] Solution select(std::span<const Index> rows) const;
};

} // namespace infgmres
