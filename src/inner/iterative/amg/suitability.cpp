#include "inner/iterative/amg/amg.hpp"

#include "linalg/sparse_rows.hpp"

#include <numbers>

namespace infgmres {
namespace {

// Scalar elliptic operators stay below this, also with quadratic elements. Elasticity and curl-curl
// operators, whose slow modes are not constants, are near 1 or above.
constexpr double most_cancellation = 0.7;
constexpr double most_negative_modes = 40;

template <class T> bool suits(const SparseMatrix &matrix, double affordable_modes, Team &team) {
  const SparseRows<T> a(matrix);
  const Index n = matrix.rows();
  std::atomic<bool> zero_on_diagonal = false;
  team.split(n, 8 * n, [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) {
      if (a.diagonal(i) == T{}) {
        zero_on_diagonal = true;
      }
    }
  });
  if (zero_on_diagonal) {
    return false;
  }

  // Steps of the golden ratio do not fall in with the period of a grid.
  const Index samples = std::min<Index>(n, 4000);
  double cancellation = 0, negative_modes = 0;
  for (Index sample = 0; sample < samples; ++sample) {
    const double fraction = std::fmod(sample * std::numbers::phi, 1.0);
    const Index i = samples == n ? sample : static_cast<Index>(fraction * n);
    const T diagonal = a.diagonal(i);
    double positive = 0, negative = 0;
    T sum{};
    a.each(i, [&](Index j, T value) {
      const T relative = value / diagonal;
      sum += relative;
      (std::real(relative) > 0 ? positive : negative) += j == i ? 0 : std::abs(std::real(relative));
    });
    cancellation += std::min({positive, negative, 2.0});
    // For a wave that is not damped away, a row sums to -(k h)^2 / 6 of its diagonal, and by Weyl's
    // law a cell adds (k h)^3 / (6 pi^2) negative eigenvalues.
    const double kh_squared =
        std::clamp(-6 * (std::real(sum) + std::abs(std::imag(sum))), 0.0, 6.0);
    negative_modes +=
        kh_squared * std::sqrt(kh_squared) / (6 * std::numbers::pi * std::numbers::pi);
  }
  return cancellation <= most_cancellation * samples &&
         negative_modes * n <= std::min(affordable_modes, most_negative_modes) * samples;
}

} // namespace

bool suits_multigrid(const SparseMatrix &matrix, Team &team, double affordable_modes) {
  return with_scalar(matrix.complex,
                     [&]<class T>() { return suits<T>(matrix, affordable_modes, team); });
}

} // namespace infgmres
