#include "linalg/sparse_product.hpp"

#include "linalg/vector_kernels.hpp"

namespace infgmres {
namespace {

// x and the product are read as real, with two columns for each complex one.
struct Task {
  const Index *offsets;
  const std::int32_t *columns;
  const double *values;
  const double *x;
  Index stride;
  Index begin;
  Index end;
  double *product;
};

template <Index Width> struct Register {
  typedef double Type __attribute__((vector_size(8 * Width)));
};
template <> struct Register<1> { typedef double Type; };

INFGMRES_BEGIN_INLINED

// Width real columns. Parts is the number of doubles in an entry of the matrix, and in one of x.
template <Index Width, Index MatrixParts, Index Parts> void multiply_columns(const Task task) {
  constexpr Index lanes = std::min(Width, lane_count);
  typedef typename Register<lanes>::Type Vector;
  const Index height = task.end - task.begin;
  for (Index row = task.begin; row < task.end; ++row) {
    // Two chains of sums, since one would wait for itself.
    Vector sums[MatrixParts][Width / lanes]{};
    Vector others[MatrixParts][Width / lanes]{};
    const auto add = [&](Index entry, auto &chain) {
      const double *x = task.x + task.columns[entry] * task.stride;
      for (Index i = 0; i < Width / lanes; ++i) {
        Vector numbers;
        __builtin_memcpy(&numbers, x + i * lanes, sizeof numbers);
        for (Index part = 0; part < MatrixParts; ++part) {
          chain[part][i] += task.values[entry * MatrixParts + part] * numbers;
        }
      }
    };
    prefetch(task.values + task.offsets[row] * MatrixParts, sparse_lookahead);
    prefetch(task.columns + task.offsets[row], sparse_lookahead);
    Index entry = task.offsets[row];
    for (; entry + 1 < task.offsets[row + 1]; entry += 2) {
      add(entry, sums);
      add(entry + 1, others);
    }
    if (entry < task.offsets[row + 1]) {
      add(entry, sums);
    }
    double totals[MatrixParts][Width];
    for (Index part = 0; part < MatrixParts; ++part) {
      for (Index i = 0; i < Width / lanes; ++i) {
        const Vector sum = sums[part][i] + others[part][i];
        __builtin_memcpy(&totals[part][i * lanes], &sum, sizeof sum);
      }
    }
    for (Index j = 0; j < Width; ++j) {
      double total = totals[0][j];
      if constexpr (MatrixParts == 2) {
        total += j % 2 == 0 ? -totals[1][j + 1] : totals[1][j - 1];
      }
      task.product[(j / Parts * height + row - task.begin) * Parts + j % Parts] = total;
    }
  }
}

INFGMRES_END_INLINED

// As many columns as fit the registers, then narrower kernels for the rest.
template <Index Width, Index MatrixParts, Index Parts> void multiply_all(Task task, Index count) {
  for (; count >= Width; count -= Width) {
    vectorized<multiply_columns<Width, MatrixParts, Parts>>(task);
    task.x += Width;
    task.product += Width * (task.end - task.begin);
  }
  if constexpr (Width > Parts) {
    multiply_all<(Width > lane_count ? Width - lane_count : Width / 2), MatrixParts, Parts>(task,
                                                                                            count);
  }
}

} // namespace

void multiply_rows(const SparseMatrix &matrix, const Interleaved &x, Index begin, Index end,
                   double *product) {
  const Task task{matrix.pattern->offsets.data(),
                  matrix.pattern->columns.data(),
                  matrix.values.data(),
                  x.data,
                  x.stride * width(x.complex),
                  begin,
                  end,
                  product};
  if (matrix.complex) {
    multiply_all<8, 2, 2>(task, 2 * x.columns);
  } else if (x.complex) {
    multiply_all<16, 1, 2>(task, 2 * x.columns);
  } else {
    multiply_all<16, 1, 1>(task, x.columns);
  }
}

} // namespace infgmres
