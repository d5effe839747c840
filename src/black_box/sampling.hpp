#pragma once

#include "black_box/rational_fit.hpp"
#include "black_box/samples.hpp"

#include <optional>

namespace infgmres::black_box {

// The targets from first to last, both of which were sampled. Neighbors share an end.
struct Stretch {
  Index first;
  Index last;
  // For A and for b. Without them, every target was sampled, and nothing is known in between.
  std::optional<std::array<RationalFit, 2>> fits;
  // Whether the fits also hold from target first + i to the next.
  std::vector<bool> holds_between;
  bool stalled = false; // whether a fit was accepted as passable
};

// Samples until the fits predict new samples to rounding, or as well as noise allows. A fit that
// stops improving is accepted at a relative misfit of `passable`. Stretches that resist are split.
std::vector<Stretch> sample_adaptively(Samples &samples, double passable, Index least_samples);

} // namespace infgmres::black_box
