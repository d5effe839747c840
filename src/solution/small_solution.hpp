#pragma once

#include "base/hash.hpp"
#include "linalg/small_matrix.hpp"

namespace infgmres {

// y on the first vectors of a basis, and what the error vectors after them say of it.
struct SmallSolution {
  static constexpr Index noise_columns = 2;
  static constexpr Index shape_columns = 4;

  SmallMatrix y;
  SmallMatrix extended; // the solution with all vectors
  SmallMatrix noise;    // responses to random right-hand sides with entries of size 1
  // Responses to those that the first vectors do not see, as they do not see a residual.
  SmallMatrix shapes;
  bool singular = false; // the image of a vector is lost in rounding errors
};

} // namespace infgmres
