#pragma once

#include "black_box/layouts.hpp"

namespace infgmres::black_box {

// What a black box gave at some of the targets: its A, and its b.
class Samples {
public:
  // Takes the first, the middle and the last target. The targets must outlive this.
  Samples(const Problem &problem, std::span<const Complex> targets);

  // Fails with INFGMRES_ERROR_LIMIT once the samples need too many terms.
  void take(Index target);

  [[nodiscard]] std::span<const Complex> targets() const { return targets_; }
  [[nodiscard]] bool has(Index target) const { return matrix.samples.contains(target); }
  // Those that were taken, from one target to another, both included.
  [[nodiscard]] std::vector<Index> between(Index first, Index last) const;
  [[nodiscard]] const MatrixLayout &layout() const { return layout_; }

  SampleSpan matrix;
  SampleSpan loads;

private:
  void add(Index target, const Problem &sample);

  const Problem &problem_;
  std::span<const Complex> targets_;
  MatrixLayout layout_;
};

} // namespace infgmres::black_box
