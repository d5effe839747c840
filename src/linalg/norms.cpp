#include "linalg/norms.hpp"

#include "linalg/simd.hpp"

#include <array>
#include <numeric>

namespace infgmres {
namespace {

double squares_in_lanes(const double *x, Index count, double factor) {
  constexpr Index lanes = 8;
  std::array<double, lanes> sums{};
  Index i = 0;
  for (; i + lanes <= count; i += lanes) {
    for (Index lane = 0; lane < lanes; ++lane) {
      sums[lane] += abs_squared(factor * x[i + lane]);
    }
  }
  for (; i < count; ++i) {
    sums[0] += abs_squared(factor * x[i]);
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

} // namespace

double sum_of_squares(const double *x, Index count, double factor) {
  return vectorized<squares_in_lanes>(x, count, factor);
}

} // namespace infgmres
