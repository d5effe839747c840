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

class StretchSampler;

// Samples until the fits predict new samples to rounding, or as well as noise allows. A fit that
// stops improving is accepted at a relative misfit of `passable`. Stretches that resist are split.
class Sampler {
public:
  Sampler(Samples &samples, double passable, Index least_samples);
  Sampler(const Sampler &) = delete;
  Sampler &operator=(const Sampler &) = delete;
  ~Sampler();

  // Calls `listen` before each assembly. If either throws, another run goes on from there.
  const std::vector<Stretch> &run(const std::function<void()> &listen);

private:
  Samples &samples_;
  double passable_;
  Index least_samples_;
  std::vector<Index> ends_; // of the stretches to come, the next on top
  std::vector<Stretch> stretches_;
  std::unique_ptr<StretchSampler> current_;
};

} // namespace infgmres::black_box
