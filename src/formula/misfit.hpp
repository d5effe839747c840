#pragma once

#include "base/types.hpp"

#include <vector>

namespace infgmres {

// How far a sum of terms is from the black box for which it stands.
struct Misfit {
  struct Segment {
    Complex from;
    Complex to;
  };

  // Where the sum was checked, in the order of comes_before. Elsewhere nothing is known.
  std::vector<Segment> checked;
  // What the misfit adds there to the relative residual, and to the relative error.
  double residual = 0;
  double error = 0;
  double largest_x = infinity; // at the targets: the norm of all columns together

  [[nodiscard]] bool covers(Complex mu) const;
  // Both for an x of that norm: between the targets, a resonance can be nearer than at any of them.
  [[nodiscard]] double residual_at(Complex mu, double norm) const;
  [[nodiscard]] double error_at(Complex mu, double norm) const;
};

} // namespace infgmres
