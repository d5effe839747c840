#pragma once

#include "common/plot.hpp"
#include "common/workload.hpp"

namespace bench {

// Algorithm 1 as the paper runs it: center 0, its least-squares problem, and ell = 1.
struct Setup {
  Complex mu; // drives the inner stopping rule
  double scale;
  double epsilon; // relative to b, as if the paper's b had length 1
  int threads;
  Options inner;
};

cli::Solver start(const Workload &workload, const Setup &setup);

// One entry a step.
struct Convergence {
  std::vector<double> steps;
  Columns residuals; // true and relative, for each value of mu
};

Convergence follow(const Workload &workload, const cli::Solver &solver, Index steps,
                   const std::vector<double> &mu);

// The first step with a residual that small, or "-".
std::string steps_to(const std::vector<double> &residuals, double level);

// Steps across, and powers of ten upward.
void set_convergence_axes(Plot &plot, const std::string &quantity);

} // namespace bench
