#pragma once

#include "black_box/sample_span.hpp"
#include "formula/functions/rational.hpp"

namespace infgmres::black_box {

// Of the targets from first to last.
Index nearest_target(std::span<const Complex> targets, Index first, Index last, Complex z);

// Rational functions with one denominator for all the coordinates of the samples from one target to
// another, by the set-valued AAA algorithm (Lietaert, Meerbergen, Perez and Vandereycken, IMA J.
// Numer. Anal. 42, 2022). They interpolate some samples, the support, and fit the others.
class RationalFit {
public:
  RationalFit(const SampleSpan &span, std::span<const Complex> targets, Index first, Index last)
      : span_(&span), targets_(targets), first_(first), last_(last) {}

  // Through those samples, which are in order.
  static RationalFit polynomial(const SampleSpan &span, std::span<const Complex> targets,
                                std::vector<Index> support);

  // Fits the samples that there are now, with more support until the misfit is at most `aim` or
  // rounding errors stop it.
  void update(double aim);
  // A fit of higher degree, which differs from this one where the samples leave it open.
  [[nodiscard]] RationalFit rival() const;

  [[nodiscard]] SmallVector at(Complex mu) const;
  // These two are relative to the size of a sample.
  [[nodiscard]] double misfit(Index sampled_target) const;
  [[nodiscard]] double distance(const RationalFit &other, Complex mu) const;

  [[nodiscard]] SmallVector poles() const;
  // Whether the fit changes faster than the targets are spaced, by much more than `allowance`. That
  // is how a rational function mimics a jump, or meets a sample that does not belong with the rest.
  [[nodiscard]] bool has_spike(double allowance) const;

  [[nodiscard]] Barycentric coordinate(Index k) const;

private:
  [[nodiscard]] std::vector<Index> unsupported() const;
  [[nodiscard]] SmallVector cardinal_functions(Complex mu) const;
  [[nodiscard]] Index nearest_support(Complex mu) const;
  [[nodiscard]] double spacing_at(Index target) const;
  [[nodiscard]] double residue(Complex pole) const;
  [[nodiscard]] double size_near(Index target) const;
  void find_weights();
  // The largest misfit outside the support, and where it is.
  [[nodiscard]] std::pair<double, Index> worst_sample() const;
  bool add_support(Index target);

  const SampleSpan *span_;
  std::span<const Complex> targets_;
  Index first_;
  Index last_;
  std::vector<Index> support_;
  SmallVector weights_;
};

} // namespace infgmres::black_box
