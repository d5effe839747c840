#pragma once

#include "formula/taylor.hpp"

namespace infgmres {

struct LocalFit {
  Series series;
  bool resolved = false; // whether the slope has about six digits or more
};

// A polynomial in t that fits f(z + scale t) near t = 0, from values on the line through z in the
// direction, of modulus 1. At a kink or jump it fits the side to which the direction points, and at
// the end of f's domain the side that there is. f gives NaN where it has no value.
LocalFit fit_locally(const std::function<Complex(Complex)> &f, Complex z, Complex value_at_z,
                     double scale, Complex direction);

} // namespace infgmres
