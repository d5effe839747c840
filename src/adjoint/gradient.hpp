#pragma once

#include "adjoint/adjoint.hpp"

namespace infgmres {

// Gradients of sum weights * outputs, over all mu, outputs and loads, without conjugation.
struct Weights {
  MuArray mu;
  const Complex *values; // outputs x columns x count
};

// Places in a matrix, by compressed rows or columns. They have been checked.
struct Places {
  const std::int64_t *offsets;
  const std::int64_t *indices;
  Index base;
  bool by_columns;
};

// In the entries of a term at those places, in their order.
Outcome term_gradient(const Adjoint &adjoint, Index term, const Weights &weights,
                      const Places &places, Complex *gradient);

// In the n x columns entries of a term of the right-hand side.
Outcome rhs_gradient(const Adjoint &adjoint, Index term, const Weights &weights, Complex *gradient);

} // namespace infgmres
