#include "linalg/fused_products.hpp"

#include "linalg/vector_kernels.hpp"

namespace infgmres {
namespace {

template <class T> using PerMatrix = MatrixGroup::PerMatrix<T>;

// Asks for the columns and values some rows after this entry.
template <Index Count, class Entry>
[[gnu::always_inline]] inline void
request_rows(const std::int32_t *columns, const PerMatrix<const double *> &values, Index entry) {
  prefetch(columns + entry, sparse_lookahead);
  for (Index k = 0; k < Count; ++k) {
    prefetch(as<Entry>(values[k]) + entry, sparse_lookahead);
  }
}

// The kernels take their small arrays by value, so that stores cannot be thought to change them.
template <Index Count, class Entry, class T>
INFGMRES_VECTORIZED void add_rows(const Pattern &pattern, const PerMatrix<const double *> values,
                                  const PerMatrix<Complex> factors,
                                  const PerMatrix<const double *> x, T *__restrict y, Index begin,
                                  Index end) {
  const Index *offsets = pattern.offsets.data();
  const std::int32_t *columns = pattern.columns.data();
  for (Index row = begin; row < end; ++row) {
    request_rows<Count, Entry>(columns, values, offsets[row]);
    std::array<T, Count> sums{};
    for (Index entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
      for (Index k = 0; k < Count; ++k) {
        sums[k] += times(as<Entry>(values[k])[entry], as<T>(x[k])[columns[entry]]);
      }
    }
    T total = y[row];
    for (Index k = 0; k < Count; ++k) {
      total += times(narrow<T>(factors[k]), sums[k]);
    }
    y[row] = total;
  }
}

// Plain stands for no weights and a factor of 1, which is nearly always so.
template <Index Count, class Entry, class T, bool Plain>
INFGMRES_VECTORIZED PerMatrix<double>
weighted_rows(const Pattern &pattern, const PerMatrix<const double *> values, const double *weights,
              double factor, const T *x, T *__restrict block, Index begin, Index end) {
  const Index *offsets = pattern.offsets.data();
  const std::int32_t *columns = pattern.columns.data();
  std::array<double, Count> squares{};
  for (Index row = begin; row < end; ++row) {
    const double weight = Plain || weights == nullptr ? 1.0 : weights[row];
    request_rows<Count, Entry>(columns, values, offsets[row]);
    std::array<T, Count> sums{};
    for (Index entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
      for (Index k = 0; k < Count; ++k) {
        const T summand = times(as<Entry>(values[k])[entry], x[columns[entry]]);
        sums[k] += summand;
        squares[k] += abs_squared(Plain ? summand : factor * (weight * summand));
      }
    }
    for (Index k = 0; k < Count; ++k) {
      block[k * (end - begin) + row - begin] = weight * sums[k];
    }
  }
  PerMatrix<double> all{};
  std::copy(squares.begin(), squares.end(), all.begin());
  return all;
}

// Both at once for real data. The first four matrices, if there are so many, share a vector
// register.
template <Index Count>
INFGMRES_VECTORIZED PerMatrix<double>
weighted_rows_and_deduction(const Pattern &pattern, const PerMatrix<const double *> values,
                            const double *weights, const double *x, double *__restrict block,
                            const Deduction deduction, Index begin, Index end) {
  constexpr Index in_lanes = Count < lane_count ? 0 : lane_count;
  const Index *offsets = pattern.offsets.data();
  const std::int32_t *columns = pattern.columns.data();
  Lanes lane_squares{};
  std::array<double, Count> squares{};
  for (Index row = begin; row < end; ++row) {
    request_rows<Count, double>(columns, values, offsets[row]);
    const double weight = weights == nullptr ? 1.0 : weights[row];
    Lanes lane_sums{};
    Lanes lane_deductions{};
    std::array<double, Count> sums{};
    std::array<double, Count> deductions{};
    for (Index entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
      const double weighted_x = weight * x[columns[entry]];
      const double *x_k = deduction.x + columns[entry] * deduction.stride;
      if constexpr (in_lanes > 0) {
        const Lanes entries{values[0][entry], values[1][entry], values[2][entry], values[3][entry]};
        const Lanes summands = entries * weighted_x;
        lane_sums += summands;
        lane_squares += summands * summands;
        lane_deductions += entries * *reinterpret_cast<const Lanes *>(x_k);
      }
      for (Index k = in_lanes; k < Count; ++k) {
        const double summand = values[k][entry] * weighted_x;
        sums[k] += summand;
        squares[k] += summand * summand;
        deductions[k] += values[k][entry] * x_k[k];
      }
    }
    double total = 0;
    if constexpr (in_lanes > 0) {
      total = (lane_deductions[0] + lane_deductions[2]) + (lane_deductions[1] + lane_deductions[3]);
    }
    for (Index k = 0; k < Count; ++k) {
      block[k * (end - begin) + row - begin] = k < in_lanes ? lane_sums[k] : sums[k];
    }
    for (Index k = in_lanes; k < Count; ++k) {
      total += deductions[k];
    }
    deduction.y[row] -= total;
  }
  PerMatrix<double> all{};
  for (Index k = 0; k < Count; ++k) {
    all[k] = k < in_lanes ? lane_squares[k] : squares[k];
  }
  return all;
}

// Calls body.operator()<Count, Entry, T>() with the scalars of the matrices and of the vectors.
template <class Body>
void dispatch(Index count, bool entries_complex, bool complex, const Body &body) {
  with_count<MatrixGroup::capacity>(count, [&]<Index Count>() {
    if (entries_complex) {
      body.template operator()<Count, Complex, Complex>();
    } else if (complex) {
      body.template operator()<Count, double, Complex>();
    } else {
      body.template operator()<Count, double, double>();
    }
  });
}

} // namespace

bool MatrixGroup::accepts(const SparseMatrix &matrix) const {
  return size_ < capacity && matrix.pattern.get() == pattern_ && matrix.complex == complex_;
}

void MatrixGroup::add(const SparseMatrix &matrix) {
  pattern_ = matrix.pattern.get();
  complex_ = matrix.complex;
  values_[size_++] = matrix.values.data();
}

void MatrixGroup::add_products(const PerMatrix<Complex> &factors,
                               const PerMatrix<const double *> &x, double *y, bool complex,
                               Index begin, Index end) const {
  dispatch(size_, complex_, complex, [&]<Index Count, class Entry, class T>() {
    add_rows<Count, Entry>(*pattern_, values_, factors, x, as<T>(y), begin, end);
  });
}

PerMatrix<double> MatrixGroup::weighted_products(const double *weights, double factor,
                                                 const double *x, double *block, bool complex,
                                                 Index begin, Index end) const {
  PerMatrix<double> squares{};
  dispatch(size_, complex_, complex, [&]<Index Count, class Entry, class T>() {
    squares = weights == nullptr && factor == 1
                  ? weighted_rows<Count, Entry, T, true>(*pattern_, values_, weights, factor,
                                                         as<T>(x), as<T>(block), begin, end)
                  : weighted_rows<Count, Entry, T, false>(*pattern_, values_, weights, factor,
                                                          as<T>(x), as<T>(block), begin, end);
  });
  return squares;
}

PerMatrix<double> MatrixGroup::weighted_products(const double *weights, const double *x,
                                                 double *block, const Deduction &deduction,
                                                 Index begin, Index end) const {
  PerMatrix<double> squares{};
  with_count<capacity>(size_, [&]<Index Count>() {
    squares = weighted_rows_and_deduction<Count>(*pattern_, values_, weights, x, block, deduction,
                                                 begin, end);
  });
  return squares;
}

} // namespace infgmres
