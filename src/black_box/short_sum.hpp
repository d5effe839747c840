#pragma once

#include "black_box/sampling.hpp"
#include "formula/misfit.hpp"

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
class SumFinder {
public:
  SumFinder(Problem problem, SmallVector targets, double passable, Index least_samples);

  [[nodiscard]] bool is_for(SmallVector targets, double passable, Index least_samples) const;
  [[nodiscard]] const Samples &samples() const { return samples_; }
  // It returns once. Until then it can be called again, as Sampler::run can.
  ShortSum find(const std::function<void()> &listen);

private:
  Problem problem_;
  SmallVector targets_;
  double passable_;
  Index least_samples_;
  Samples samples_{problem_, targets_};
  Sampler sampler_{samples_, passable_, least_samples_, true};
};

// A sum that is zero, with a misfit of Inf, for a solution of which nothing is known yet.
ShortSum empty_sum(const Problem &problem);

} // namespace infgmres::black_box
