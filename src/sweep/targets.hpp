#pragma once

#include "solution/solution.hpp"

namespace infgmres {

struct Interval {
  Complex from;
  Complex to;

  // The point at the fraction `position` of the way, exact at both ends.
  [[nodiscard]] Complex at(double position) const {
    return position == 1 ? to : from + position * (to - from);
  }
  // Increasing positions of its first samples: even ones, and geometric ones if it spans decades.
  [[nodiscard]] std::vector<double> samples() const;
};

// Where the user wants the tolerance met.
struct Targets {
  SmallVector points;
  std::vector<Interval> intervals;

  [[nodiscard]] bool empty() const { return points.empty() && intervals.empty(); }
  // The points and the intervals' first samples, sorted and distinct.
  [[nodiscard]] SmallVector samples() const;
};

// At most a few dozen of the values, to stand for all.
SmallVector choose_probes(const SmallVector &sorted);

// Positions of at most `most` of `count` items, evenly spread, with the first and the last.
std::vector<Index> spread(Index count, Index most);

// The median of the real and of the imaginary parts. For a band across decades it lies among the
// targets, where the midpoint does not.
Complex middle(SmallVector points);

Complex farthest_from(Complex origin, std::span<const Complex> points);

inline double radius_of(std::span<const Complex> points, Complex center) {
  return std::abs(farthest_from(center, points) - center);
}

} // namespace infgmres
