#pragma once

#include "formula/taylor.hpp"

// Bessel and Hankel functions of real order and complex argument, cut along the negative real axis,
// which counts as lying above the cut.
namespace infgmres::bessel {

enum class Kind { j, y, i, k, hankel1, hankel2 };

Complex value(Kind kind, double nu, Complex z);

// The series of the function at z + scale t.
Series expand(Kind kind, double nu, Complex z, double scale, Index order);

} // namespace infgmres::bessel
