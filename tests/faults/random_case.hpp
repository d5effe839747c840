#pragma once

#include "faults/banded.hpp"

namespace faults {

// A random problem, and all that it takes to run it. The seed fixes everything.
struct RandomCase {
  BandProblem problem;
  Inner inner = Inner::automatic;
  std::string options;
  double tolerance = 0; // Inf if the residual need meet no bound
  double error_tolerance = 0;
  std::vector<Index> outputs; // rows of x
  bool outputs_only = false;  // goal=outputs
  bool interval = false; // whether solve is given the segment between the first and last target
  Vector targets;
  Vector others; // values of mu among and beyond the targets
  // Up to one overall factor, A(mu) is diagonally dominant at the targets, with a condition number
  // below 100, and no more is asked than double precision can give.
  bool well_conditioned = false;
  std::string description;
};

// Random band matrices, with any coefficients and options.
RandomCase random_case(int seed);

// Beams, saddle points, circuits and curl-curl problems.
RandomCase physical_case(int seed);

// High-Q, free-free and curl-curl problems, with several loads and either goal. Some are large.
RandomCase resonant_case(int seed);

} // namespace faults
