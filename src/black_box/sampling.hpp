#pragma once

#include "black_box/samples.hpp"
#include "black_box/stretch.hpp"

namespace infgmres::black_box {

class StretchSampler;

// Samples until the fits predict new samples to rounding, or as well as noise allows. A fit that
// stops improving is accepted at a relative misfit of `passable`. Stretches that resist are split,
// unless the box looks tabulated.
class Sampler {
public:
  Sampler(Samples &samples, double passable, Index least_samples, bool may_walk);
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
  bool may_walk_; // as in table_walk.hpp
  bool walk_is_next_ = false;
};

} // namespace infgmres::black_box
