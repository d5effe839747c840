#pragma once

#include "solution/solution.hpp"

// The square small problem of a span, for use outside the solution.
namespace infgmres {

// The targets that the span serves, in their order.
SmallVector targets_of(const Solution &solution, Index span);

// All targets or, after iterate, the ends of the runs. It fails if there are none.
SmallVector band_targets(const Solution &solution);

// Galerkin's system on all vectors. A model that has none is tested with A(mu) U instead, for the
// mu at which the terms have the coefficients f.
Projection square_system(const Model &model, std::span<const Complex> f);

// The span that serves mu or, without one, the most targets.
struct Reduction {
  Reduction(const Solution &solution, std::optional<Complex> mu);

  [[nodiscard]] Projection system(const Solution &solution) const;

  Index span = 0;
  Complex first = 0; // of its targets
  Complex last = 0;
  Complex middle = 0;
  Outcome outcome; // a warning if it was to serve all targets, and does not
};

// Where a solution without targets is good: around the center of its Arnoldi runs. May be empty.
SmallVector ends_of_runs(const Solution &solution);

} // namespace infgmres
