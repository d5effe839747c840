#pragma once

#include "black_box/rational_fit.hpp"

#include <optional>

namespace infgmres::black_box {

// What a fit may miss a test by, over the resolution of the samples.
inline constexpr double test_allowance = 8;

using Fits = std::array<RationalFit, 2>; // for A and for b

// The targets from first to last, both of which were sampled. Neighbors share an end.
struct Stretch {
  Index first;
  Index last;
  // Without them, every target was sampled, and nothing is known in between.
  std::optional<Fits> fits;
  // Whether the fits also hold from target first + i to the next.
  std::vector<bool> holds_between;
  bool stalled = false; // whether a fit was accepted as passable

  static Stretch unfitted(Index first, Index last) {
    return {first, last, {}, std::vector(last - first, false)};
  }

  // No test fell between two targets, so a gap must be small, or not much wider than the next.
  static Stretch fitted(std::span<const Complex> targets, Index first, Index last, Fits fits) {
    const auto width = [&](Index gap) {
      return gap < first || gap >= last ? 0 : std::abs(targets[gap + 1] - targets[gap]);
    };
    const double small = 0.1 * std::abs(targets[last] - targets[first]);
    Stretch stretch{first, last, std::move(fits), {}};
    for (Index gap = first; gap < last; ++gap) {
      stretch.holds_between.push_back(width(gap) <=
                                      std::max({small, 4 * width(gap - 1), 4 * width(gap + 1)}));
    }
    return stretch;
  }
};

} // namespace infgmres::black_box
