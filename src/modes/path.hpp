#pragma once

#include "linalg/small_matrix.hpp"

#include <optional>

namespace infgmres {

// The band as a line through the targets, and where a pole lies with respect to it. A band on the
// unit circle is that of a sampled system, and all distances are then those of log(mu) / i.
class Path {
public:
  // At least one, in their order.
  explicit Path(SmallVector targets);

  // In their order along the line.
  [[nodiscard]] const SmallVector &targets() const { return targets_; }
  [[nodiscard]] double length() const { return length_; } // the diagonal of the box around it
  [[nodiscard]] bool is_circle() const { return cut_.has_value(); }
  // Whether mu is a frequency, for which the band does not tell the sign in the time factor.
  [[nodiscard]] bool is_real() const { return !is_circle() && !imaginary_; }

  // The point at that part of the way between two targets.
  [[nodiscard]] Complex between(Complex from, Complex to, double part) const;
  // The nearest point of the line, and the place of the nearest target.
  [[nodiscard]] Complex foot(Complex pole) const;
  [[nodiscard]] Index nearest(Complex pole) const;

  // How far from that point of the line a pole still counts as near.
  [[nodiscard]] double reach(Complex foot) const;
  [[nodiscard]] bool is_near(Complex pole) const;
  // Whether it lies beside the line, and not beyond an end.
  [[nodiscard]] bool is_beside(Complex pole) const;

  // What errors in the pole are relative to: its frequency, unless that is nearly 0 or the band is
  // narrow.
  [[nodiscard]] double size(Complex pole) const;
  [[nodiscard]] double frequency(Complex pole) const { return std::abs(exponent(pole)); }
  // For the time factor exp(s t) with s = s_per_mu pole, or s_per_mu log(pole) on the circle.
  [[nodiscard]] double damping_ratio(Complex pole, Complex s_per_mu) const;
  // The same with the usual factor: i on a real band, and otherwise 1.
  [[nodiscard]] double damping_ratio(Complex pole) const;

private:
  [[nodiscard]] Complex exponent(Complex mu) const { return is_circle() ? std::log(mu) : mu; }
  [[nodiscard]] Complex unrolled(Complex mu) const;
  [[nodiscard]] Complex rolled(Complex point) const;
  [[nodiscard]] Complex unrolled_foot(Complex pole) const;

  SmallVector targets_;
  SmallVector line_;          // the targets, unrolled
  std::optional<double> cut_; // the angle at which the circle is cut open
  double length_ = 0;
  double least_ = infinity; // frequency of a target that is not 0
  bool imaginary_ = false;  // whether mu is Laplace's variable
};

} // namespace infgmres
