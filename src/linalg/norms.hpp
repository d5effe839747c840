#pragma once

#include "base/types.hpp"

namespace infgmres {

// The sum of (factor x_i)^2.
double sum_of_squares(const double *x, Index count, double factor = 1);

// What to divide a vector of that length by before working on it. Far from the ends of the range of
// doubles it is 1, which saves a pass.
inline double working_unit(double length) { return std::abs(std::ilogb(length)) < 60 ? 1 : length; }

// A norm from squares(factor) = sum (factor x_i)^2, which is called again only if the plain sum
// leaves the range of doubles. It needs no maximum, so it also works through a sum over processes.
template <class Squares> double root_of_squares(const Squares &squares) {
  const double plain = squares(1.0);
  if (plain > 0x1p-900 && plain < 0x1p900) {
    return std::sqrt(plain);
  }
  const double factor = plain < 1 ? 0x1p600 : 0x1p-600;
  return std::sqrt(squares(factor)) / factor;
}

} // namespace infgmres
