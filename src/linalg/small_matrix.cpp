#include "linalg/small_matrix.hpp"

#include "linalg/norms.hpp"

namespace infgmres {

double euclidean_norm(std::span<const double> numbers) {
  return root_of_squares(
      [&](double factor) { return sum_of_squares(numbers.data(), std::ssize(numbers), factor); });
}

void SmallMatrix::assign(Index row, Index column, SmallView entries) {
  for (Index j = 0; j < entries.columns && entries.rows > 0; ++j) {
    std::copy_n(entries.data + j * entries.stride, entries.rows, &(*this)(row, column + j));
  }
}

SmallMatrix SmallMatrix::enlarged(Index rows, Index columns) const {
  SmallMatrix larger(rows, columns);
  larger.assign(0, 0, *this);
  return larger;
}

std::vector<double> column_norms(const SmallMatrix &matrix) {
  std::vector<double> norms(matrix.columns());
  for (Index j = 0; j < matrix.columns(); ++j) {
    norms[j] = euclidean_norm(matrix.column(j));
  }
  return norms;
}

} // namespace infgmres
