#pragma once

#include "formula/misfit.hpp"
#include "problem/problem.hpp"

namespace infgmres::black_box {

// An ordinary problem that stands for one with a black box.
struct ShortSum {
  Problem problem;
  Misfit misfit;        // with its segments; the figures take a solution
  SmallVector sampled;  // in the order of comes_before
  double noise = 0;     // in the entries, relative to their rows and columns; 0 if none showed
  bool stalled = false; // whether it settled for a passable misfit
};

// Samples the black box at some of the targets, of which there is at least one. `passable` is a
// relative misfit of the entries that will do if no better is to be had.
ShortSum find_short_sum(const Problem &problem, SmallVector targets, double passable,
                        Index least_samples);

} // namespace infgmres::black_box
