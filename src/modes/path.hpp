#pragma once

#include "linalg/small_matrix.hpp"

namespace infgmres {

// The band as a line through the targets, and where a pole lies with respect to it.
class Path {
public:
  // At least one, in their order.
  explicit Path(SmallVector targets);

  [[nodiscard]] const SmallVector &targets() const { return targets_; }
  [[nodiscard]] double length() const { return length_; } // the diagonal of the box around it

  // The nearest point of the line, and the place of the nearest target.
  [[nodiscard]] Complex foot(Complex pole) const;
  [[nodiscard]] Index nearest(Complex pole) const;

  // How far from that point of the line a pole still counts as near.
  [[nodiscard]] double reach(Complex foot) const;
  [[nodiscard]] bool is_near(Complex pole) const;
  // Whether it lies beside the line, and not beyond an end.
  [[nodiscard]] bool is_beside(Complex pole) const;

  // What errors in the pole are relative to: |pole|, unless that is nearly 0 or the band is narrow.
  [[nodiscard]] double size(Complex pole) const;
  [[nodiscard]] double damping_ratio(Complex pole) const;

private:
  SmallVector targets_;
  double length_ = 0;
  double least_ = infinity; // modulus of a target that is not 0
  bool imaginary_ = false;  // whether mu is Laplace's variable
};

} // namespace infgmres
