#include "linalg/small_matrix.hpp"

#include "linalg/norms.hpp"

namespace infgmres {

double euclidean_norm(std::span<const double> numbers) {
  return root_of_squares(
      [&](double factor) { return sum_of_squares(numbers.data(), std::ssize(numbers), factor); });
}

} // namespace infgmres
