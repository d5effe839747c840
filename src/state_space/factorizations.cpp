#include "state_space/factorizations.hpp"

#include "linalg/lapacke.hpp"

#include <cblas.h>

namespace infgmres {
namespace {

std::vector<double> real_parts(const SmallMatrix &a) {
  std::vector<double> parts(a.all().size());
  std::ranges::transform(a.all(), parts.begin(), [](Complex x) { return x.real(); });
  return parts;
}

// Calls the routine once to ask for the size of its workspace, and then with that.
template <class T, class Routine> bool with_workspace(const Routine &routine) {
  T size{};
  routine(&size, -1);
  std::vector<T> work(static_cast<std::size_t>(std::real(size)) + 1);
  return routine(work.data(), std::ssize(work)) == 0;
}

} // namespace

RealMatrix triangular_factor(RealMatrix a, Index rows) {
  RealMatrix r(rows, a.columns);
  if (rows == 0) {
    return r;
  }
  std::vector<double> scalars(a.columns);
  with_workspace<double>([&](double *work, Index size) {
    return LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, a.rows, a.columns, a.all.data(), a.rows,
                               scalars.data(), work, size);
  });
  for (Index j = 0; j < a.columns; ++j) {
    std::copy_n(&a(0, j), std::min(j + 1, rows), &r(0, j));
  }
  return r;
}

void solve_triangular(const RealMatrix &r, bool transposed, double *x) {
  if (r.rows > 0) {
    cblas_dtrsv(CblasColMajor, CblasUpper, transposed ? CblasTrans : CblasNoTrans, CblasNonUnit,
                r.rows, r.all.data(), r.rows, x, 1);
  }
}

SingularTriplets singular_triplets(SmallMatrix a) {
  const Index m = a.rows();
  const Index n = a.columns();
  const Index k = std::min(m, n);
  if (k == 0 || !all_finite(a.all())) {
    return {};
  }
  SingularTriplets result{SmallMatrix(m, k), std::vector<double>(k), SmallMatrix(k, n)};
  std::vector<int> places(8 * k);
  bool found = false;
  if (has_imaginary_part(a.all())) {
    std::vector<double> reals(k * (5 * k + 2 * std::max(m, n) + 7));
    found = with_workspace<Complex>([&](Complex *work, Index size) {
      return LAPACKE_zgesdd_work(LAPACK_COL_MAJOR, 'S', m, n, a.all().data(), m,
                                 result.values.data(), result.left.all().data(), m,
                                 result.right.all().data(), k, work, size, reals.data(),
                                 places.data());
    });
  } else {
    std::vector<double> entries = real_parts(a);
    std::vector<double> left(m * k);
    std::vector<double> right(k * n);
    found = with_workspace<double>([&](double *work, Index size) {
      return LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, 'S', m, n, entries.data(), m,
                                 result.values.data(), left.data(), m, right.data(), k, work, size,
                                 places.data());
    });
    std::ranges::copy(left, result.left.all().begin());
    std::ranges::copy(right, result.right.all().begin());
  }
  return found ? result : SingularTriplets{};
}

Eigenpairs real_eigenpairs(const SmallMatrix &a, bool with_vectors) {
  const Index n = a.rows();
  std::vector<double> entries = real_parts(a);
  RealMatrix values(n, 2);
  RealMatrix vectors(n, with_vectors ? n : 1);
  if (n == 0 || !all_finite(a.all()) || !with_workspace<double>([&](double *work, Index size) {
        return LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', with_vectors ? 'V' : 'N', n,
                                  entries.data(), n, &values(0, 0), &values(0, 1), nullptr, 1,
                                  vectors.all.data(), n, work, size);
      })) {
    return {};
  }
  Eigenpairs pairs{{}, SmallMatrix(n, with_vectors ? n : 0)};
  for (Index j = 0; j < n; ++j) {
    const double imaginary = values(j, 1);
    pairs.values.emplace_back(values(j, 0), imaginary);
    for (Index i = 0; i < n && with_vectors; ++i) {
      pairs.vectors(i, j) = imaginary < 0
                                ? std::conj(pairs.vectors(i, j - 1))
                                : Complex(vectors(i, j), imaginary > 0 ? vectors(i, j + 1) : 0);
    }
  }
  return pairs;
}

SmallMatrix hermitian_part(const SmallMatrix &h, Complex turn) {
  SmallMatrix part(h.rows(), h.rows());
  for (Index j = 0; j < h.rows(); ++j) {
    for (Index i = 0; i <= j; ++i) {
      part(i, j) = (times(turn, h(i, j)) + std::conj(times(turn, h(j, i)))) / 2.0;
    }
  }
  return part;
}

std::vector<double> hermitian_eigenpairs(SmallMatrix &a) {
  const Index n = a.rows();
  std::vector<double> values(n);
  std::vector<double> reals(3 * n);
  SmallVector work(34 * n);
  if (!all_finite(a.all()) ||
      LAPACKE_zheev_work(LAPACK_COL_MAJOR, 'V', 'U', n, a.all().data(), n, values.data(),
                         work.data(), std::ssize(work), reals.data()) != 0) {
    std::ranges::fill(values, not_a_number);
  }
  return values;
}

} // namespace infgmres
