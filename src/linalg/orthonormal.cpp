#include "linalg/orthonormal.hpp"

#include "base/hash.hpp"
#include "linalg/lapacke.hpp"

#include <cblas.h>

namespace infgmres {

SmallMatrix adjoint_product(SmallView a, SmallView b) {
  SmallMatrix c(a.columns, b.columns);
  const Complex one = 1;
  if (a.rows == 0 || c.all().empty()) {
    return c;
  }
  if (b.columns == 1) {
    cblas_zgemv(CblasColMajor, CblasConjTrans, a.rows, a.columns, &one, a.data, a.stride, b.data, 1,
                &one, c.all().data(), 1);
  } else {
    cblas_zgemm(CblasColMajor, CblasConjTrans, CblasNoTrans, a.columns, b.columns, a.rows, &one,
                a.data, a.stride, b.data, b.stride, &one, c.all().data(), c.rows());
  }
  return c;
}

void orthonormalize(SmallMatrix &matrix) {
  const Index rows = matrix.rows();
  const Index columns = matrix.columns();
  if (columns == 0) {
    return;
  }
  SmallVector factors(columns);
  SmallVector work(64 * columns);
  LAPACKE_zgeqrf_work(LAPACK_COL_MAJOR, rows, columns, matrix.all().data(), rows, factors.data(),
                      work.data(), std::ssize(work));
  LAPACKE_zungqr_work(LAPACK_COL_MAJOR, rows, columns, columns, matrix.all().data(), rows,
                      factors.data(), work.data(), std::ssize(work));
}

SmallMatrix remove_part_in(SmallView basis, SmallMatrix &x) {
  SmallMatrix coordinates(basis.columns, x.columns());
  for (int pass = 0; pass < 2; ++pass) {
    const SmallMatrix part = adjoint_product(basis, x);
    add_product(-1, basis, part, x);
    add_multiple(1, part.all(), coordinates.all());
  }
  return coordinates;
}

SmallMatrix random_block(Index rows, Index columns) {
  SmallMatrix block(rows, columns);
  for (Index i = 0; i < rows * columns; ++i) {
    block(i % rows, i / rows) = random_phase(i % rows, i / rows);
  }
  return block;
}

SmallMatrix combination(std::span<const SmallMatrix> terms, std::span<const Complex> f) {
  SmallMatrix sum(terms[0].rows(), terms[0].columns());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    add_multiple(f[k], terms[k].all(), sum.all());
  }
  return sum;
}

} // namespace infgmres
