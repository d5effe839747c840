// The least that a run of ours could take.
#pragma once

#include "measure.hpp"

#include "linalg/tall_matrix.hpp"
#include "problem/problem.hpp"

namespace bench {

// Seconds for the product of an n x rank basis with all coordinates, in the sweep's blocks.
double openblas_product(Sweep &sweep, Index rank);

// The analyses, factorizations and triangular solves that the solver has made, and the product.
class Floor {
public:
  // The sweep and the solver outlive it.
  Floor(Sweep &sweep, const cli::Solver &solver, double openblas_seconds);

  void run();
  // The best set-up of all runs, with the best product of all runs and of OpenBLAS.
  [[nodiscard]] Timing best() const;

private:
  double time_setup();
  double time_product();

  Sweep &sweep_;
  const cli::Solver &solver_;
  double openblas_seconds_;
  infgmres::Problem problem_;
  infgmres::Team team_;
  infgmres::TallMatrix basis_;
  Timing best_;
};

} // namespace bench
