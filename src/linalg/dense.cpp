#include "linalg/dense.hpp"

#include "linalg/lapacke.hpp"
#include "linalg/tile_product.hpp"

#include <cblas.h>

namespace infgmres {

void add_product(Complex factor, SmallView a, SmallView b, SmallMatrix &c) {
  if (a.rows == 0 || a.columns == 0 || b.columns == 0) {
    return;
  }
  // An OpenBLAS that is older than the processor runs on half of its registers' width.
  if (best_instructions() == Instructions::avx512 && a.rows >= 16 && a.columns * b.columns >= 128) {
    return add_in_tiles(factor, a, b, c);
  }
  const Complex one = 1;
  cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, a.rows, b.columns, a.columns, &factor,
              a.data, a.stride, b.data, b.stride, &one, c.all().data(), c.rows());
}

SmallMatrix product(SmallView a, SmallView b) {
  SmallMatrix c(a.rows, b.columns);
  add_product(1, a, b, c);
  return c;
}

// The lower triangle gives half of the sum, and the diagonal twice.
std::vector<double> quadratic_forms(const SmallMatrix &g, const SmallMatrix &y) {
  std::vector<double> forms(y.columns());
  if (y.all().empty()) {
    return forms;
  }
  SmallMatrix images = y;
  const Complex two = 2;
  cblas_ztrmm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, y.rows(),
              y.columns(), &two, g.all().data(), g.rows(), images.all().data(), y.rows());
  for (Index j = 0; j < y.columns(); ++j) {
    for (Index i = 0; i < y.rows(); ++i) {
      forms[j] += times(std::conj(y(i, j)), images(i, j) - g(i, i).real() * y(i, j)).real();
    }
  }
  return forms;
}

DenseLu::DenseLu(SmallMatrix matrix) : factors_(std::move(matrix)), pivots_(factors_.rows()) {
  const Index size = factors_.rows();
  if (size > 0) {
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, size, size, factors_.all().data(), size, pivots_.data());
  }
}

void DenseLu::substitute(char operation, SmallMatrix &b) const {
  const Index size = factors_.rows();
  if (size > 0 && b.columns() == 1 && operation == 'T') {
    // LAPACK would copy the factors, as for a product of matrices.
    Complex *x = b.all().data();
    const Complex *lu = factors_.all().data();
    cblas_ztrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, size, lu, size, x, 1);
    cblas_ztrsv(CblasColMajor, CblasLower, CblasTrans, CblasUnit, size, lu, size, x, 1);
    for (Index i = size - 1; i >= 0; --i) {
      std::swap(x[i], x[pivots_[i] - 1]);
    }
  } else if (size > 0 && b.columns() > 0) {
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, operation, size, b.columns(), factors_.all().data(), size,
                        pivots_.data(), b.all().data(), b.rows());
  }
}

std::optional<Eigenpairs> eigenpairs(SmallMatrix matrix) {
  const Index size = matrix.rows();
  Eigenpairs pairs{SmallVector(size), SmallMatrix(size, size)};
  SmallVector work(66 * size);
  std::vector<double> real_work(2 * size);
  const bool found =
      size == 0 || (all_finite(matrix.all()) &&
                    LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'V', size, matrix.all().data(), size,
                                       pairs.values.data(), nullptr, 1, pairs.vectors.all().data(),
                                       size, work.data(), std::ssize(work), real_work.data()) == 0);
  return found ? std::optional(std::move(pairs)) : std::nullopt;
}

std::optional<Eigenpairs> definite_eigenpairs(const SmallMatrix &a, const SmallMatrix &b) {
  const Index size = a.rows();
  std::vector<double> both(2 * size * size);
  for (Index i = 0; i < size * size; ++i) {
    both[i] = a.all()[i].real();
    both[size * size + i] = b.all()[i].real();
  }
  std::vector<double> values(size);
  std::vector<double> work(2 * size * (size + 40));
  std::vector<int> places(5 * size + 3);
  if (!all_finite(a.all()) || !all_finite(b.all()) ||
      LAPACKE_dsygvd_work(LAPACK_COL_MAJOR, 1, 'V', 'L', size, both.data(), size,
                          &both[size * size], size, values.data(), work.data(), std::ssize(work),
                          places.data(), std::ssize(places)) != 0) {
    return std::nullopt;
  }
  Eigenpairs pairs{{values.begin(), values.end()}, SmallMatrix(size, size)};
  std::copy_n(both.begin(), size * size, pairs.vectors.all().begin());
  return pairs;
}

} // namespace infgmres
