#include "linalg/sparse_product.hpp"

#include "linalg/vector_kernels.hpp"
#include "linalg/wide_sum.hpp"

#include <bit>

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
  // The last register overlaps the one before, where the width is no multiple of theirs.
  constexpr auto lanes = std::min<Index>(std::bit_floor(std::size_t{Width}), lane_count);
  constexpr Index vectors = (Width + lanes - 1) / lanes;
  const auto start = [](Index i) { return std::min(i * lanes, Width - lanes); };
  typedef typename Register<lanes>::Type Vector;
  const Index height = task.end - task.begin;
  for (Index row = task.begin; row < task.end; ++row) {
    // Two chains of sums, since one would wait for itself.
    Vector sums[MatrixParts][vectors]{};
    Vector others[MatrixParts][vectors]{};
    const auto add = [&](Index entry, auto &chain) {
      const double *x = task.x + task.columns[entry] * task.stride;
      for (Index i = 0; i < vectors; ++i) {
        Vector numbers;
        __builtin_memcpy(&numbers, x + start(i), sizeof numbers);
        for (Index part = 0; part < MatrixParts; ++part) {
          chain[part][i] += task.values[entry * MatrixParts + part] * numbers;
        }
      }
    };
    Index entry = task.offsets[row];
    for (; entry + 1 < task.offsets[row + 1]; entry += 2) {
      prefetch(task.values + entry * MatrixParts, 2 * sparse_lookahead);
      prefetch(task.columns + entry, sparse_lookahead);
      add(entry, sums);
      add(entry + 1, others);
    }
    if (entry < task.offsets[row + 1]) {
      add(entry, sums);
    }
    double totals[MatrixParts][Width];
    for (Index part = 0; part < MatrixParts; ++part) {
      for (Index i = 0; i < vectors; ++i) {
        const Vector sum = sums[part][i] + others[part][i];
        __builtin_memcpy(&totals[part][start(i)], &sum, sizeof sum);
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

// One column each for Count real matrices of one pattern, whose short rows then share a loop. The
// bits are those of multiply_columns.
template <Index Count, Index Parts>
void multiply_terms(const SparseFactors *factors, Index begin, Index end, double *product) {
  typedef typename Register<Parts>::Type Vector;
  const Index *offsets = factors->matrix->pattern->offsets.data();
  const std::int32_t *columns = factors->matrix->pattern->columns.data();
  const Index stride = factors->x.stride * Parts;
  const double *values[Count];
  const double *x[Count];
  for (Index k = 0; k < Count; ++k) {
    values[k] = factors[k].matrix->values.data();
    x[k] = factors[k].x.data;
  }
  for (Index row = begin; row < end; ++row) {
    Vector sums[Count]{};
    Vector others[Count]{};
    const auto add = [&](Index entry, auto &chain) {
      for (Index k = 0; k < Count; ++k) {
        Vector number;
        __builtin_memcpy(&number, x[k] + columns[entry] * stride, sizeof number);
        chain[k] += values[k][entry] * number;
      }
    };
    Index entry = offsets[row];
    for (; entry + 1 < offsets[row + 1]; entry += 2) {
      prefetch(columns + entry, sparse_lookahead);
      for (Index k = 0; k < Count; ++k) {
        prefetch(values[k] + entry, sparse_lookahead);
      }
      add(entry, sums);
      add(entry + 1, others);
    }
    if (entry < offsets[row + 1]) {
      add(entry, sums);
    }
    for (Index k = 0; k < Count; ++k) {
      const Vector total = sums[k] + others[k];
      __builtin_memcpy(product + (k * (end - begin) + row - begin) * Parts, &total, sizeof total);
    }
  }
}

void multiply_extended(const SparseFactors factors, Index begin, Index end, double *product) {
  const auto &[matrix, x] = factors;
  const Pattern &pattern = *matrix->pattern;
  const Index parts = width(x.complex);
  const Index count = x.columns * parts;
  std::vector<WideSum::Wide> sums(count);
  for (Index row = begin; row < end; ++row) {
    for (Index entry = pattern.offsets[row]; entry < pattern.offsets[row + 1]; ++entry) {
      const double *numbers = x.data + pattern.columns[entry] * x.stride * parts;
      const double *value = &matrix->values[entry * width(matrix->complex)];
      loops::for_rows(
          0, count, [a = *value, numbers, to = sums.data()](Index j) { to[j].add(a, numbers[j]); });
      for (Index j = 0; j < count && matrix->complex; j += 2) {
        sums[j].add(-value[1], numbers[j + 1]);
        sums[j + 1].add(value[1], numbers[j]);
      }
    }
    for (Index j = 0; j < count; ++j) {
      const auto [high, low] = std::exchange(sums[j], {});
      product[(j / parts * (end - begin) + row - begin) * parts + j % parts] = high + low;
    }
  }
}

INFGMRES_END_INLINED

constexpr Index most_terms_at_once = 5;

// How many of the first can go through multiply_terms together.
Index sharing_a_loop(std::span<const SparseFactors> factors) {
  const SparseFactors &first = factors.front();
  const auto shares = [&](const SparseFactors &other) {
    return other.x.columns == 1 && other.x.stride == first.x.stride && !other.matrix->complex &&
           other.matrix->pattern == first.matrix->pattern;
  };
  return std::min<Index>(std::ranges::find_if_not(factors, shares) - factors.begin(),
                         most_terms_at_once);
}

// As many columns as fit the registers, then narrower kernels for the rest.
template <Index Width, Index MatrixParts, Index Parts> void multiply_all(Task task, Index count) {
  for (; count >= Width; count -= Width) {
    vectorized<multiply_columns<Width, MatrixParts, Parts>>(task);
    task.x += Width;
    task.product += Width * (task.end - task.begin);
  }
  if constexpr (Width > Parts) {
    // Three and six columns are common: the directions of a force, and of a moment.
    constexpr Index next = Width > 8 ? Width - lane_count : Width > 4 ? Width - 2 : Width - Parts;
    multiply_all<next, MatrixParts, Parts>(task, count);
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

void multiply_rows(std::span<const SparseFactors> factors, Index begin, Index end, double *products,
                   Precision precision) {
  const bool extended = precision == Precision::extended;
  while (!factors.empty()) {
    const auto &[matrix, x] = factors.front();
    const Index count = extended ? 1 : std::max<Index>(sharing_a_loop(factors), 1);
    if (extended) {
      vectorized<multiply_extended>(factors.front(), begin, end, products);
    } else if (count == 1) {
      multiply_rows(*matrix, x, begin, end, products);
    } else {
      with_count<most_terms_at_once>(count, [&, complex = x.complex]<Index Count>() {
        complex ? vectorized<multiply_terms<Count, 2>>(factors.data(), begin, end, products)
                : vectorized<multiply_terms<Count, 1>>(factors.data(), begin, end, products);
      });
    }
    products += count * x.columns * width(x.complex) * (end - begin);
    factors = factors.subspan(count);
  }
}

} // namespace infgmres
