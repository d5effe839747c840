#include "linalg/sparse_matrix.hpp"

#include "linalg/simd.hpp"

namespace infgmres {
namespace {

template <class T>
void multiply_rows(const Pattern &pattern, const T *values, const T *x, T *y, Index begin,
                   Index end) {
  const Index *offsets = pattern.offsets.data();
  const std::int32_t *columns = pattern.columns.data();
  for (Index row = begin; row < end; ++row) {
    T sum{};
    for (Index entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
      sum += times(values[entry], x[columns[entry]]);
    }
    y[row] = sum;
  }
}

} // namespace

void multiply(const SparseMatrix &matrix, const double *x, double *y, Team &team) {
  with_scalar(matrix.complex, [&]<class T>() {
    team.split(matrix.rows(), matrix.pattern->entries(), [&](Index begin, Index end, int) {
      vectorized<multiply_rows<T>>(std::cref(*matrix.pattern), as<T>(matrix.values.data()),
                                   as<T>(x), as<T>(y), begin, end);
    });
  });
}

} // namespace infgmres
