#pragma once

#include "solution/solution.hpp"

namespace infgmres {

struct Mode {
  Complex pole;
  Index span = 0;
  SmallMatrix y; // the shape is U y, of length 1
  double frequency = 0;
  double damping_ratio = 0; // negative if it grows
  double residual = 0;      // |A(pole) x| / |pole A'(pole) x|
  double floor = 0;         // what rounding errors leave of that
  double condition = 1; // how much more than the residual the pole can be off, in the small problem
  bool served = false;  // whether the span that serves the nearest target has it
  // The largest part of any x at the nearest target that is this pole's term.
  double share = 0;
  std::vector<double> residues; // the norm of that term times the distance, for each load
};

// The poles of a solution in and near its band, by rising frequency.
struct Modes {
  // Only those whose residual is within the tolerance, or is that of rounding. Without s_per_mu,
  // the time factor is inferred.
  Modes(const Solution &solution, double tolerance, std::optional<Complex> s_per_mu);

  // As infgmres_modes_shapes.
  void write_shapes(Index first, Index count, Complex *shapes) const;

  std::vector<Mode> found;
  Outcome outcome; // a warning if a peak of the response has no mode, or the time factor is a guess
  std::vector<TallMatrix> bases;
  Distribution distribution;
  int threads;
};

} // namespace infgmres
