#include "inner/iterative/ilu0.hpp"

namespace infgmres {

template <class T>
Ilu0<T>::Ilu0(const SparseMatrix &matrix, const RowBlocks &blocks)
    : blocks_(blocks), factors_(blocks.count()), inverse_pivots_(matrix.rows()) {
  blocks_.run([&](Index begin, Index end, int block) {
    factorize(SparseRows<T>(matrix), begin, end, factors_[block]);
  });
}

template <class T>
void Ilu0<T>::factorize(const SparseRows<T> &matrix, Index begin, Index end, Factors &factors) {
  Triangle &lower = factors.lower, &upper = factors.upper;
  for (Triangle *triangle : {&lower, &upper}) {
    triangle->offsets.assign(end - begin + 1, 0);
    triangle->columns.reserve((matrix.offsets[end] - matrix.offsets[begin]) / 2);
    triangle->values.reserve(triangle->columns.capacity());
  }
  // The row that is being eliminated. Fill lands in places that no one reads before resetting them.
  Buffer<T> work(end - begin, T{});
  for (Index i = begin; i < end; ++i) {
    const Index first = matrix.seek(i, begin), last = matrix.seek(i, end);
    work[i - begin] = 0;
    for (Index entry = first; entry < last; ++entry) {
      work[matrix.columns[entry] - begin] = matrix.values[entry];
    }
    for (Index entry = first; entry < last && matrix.columns[entry] < i; ++entry) {
      const Index k = matrix.columns[entry] - begin;
      for (Index above = upper.offsets[k]; above < upper.offsets[k + 1]; ++above) {
        work[upper.columns[above] - begin] -= times(work[k], upper.values[above]);
      }
      lower.columns.push_back(matrix.columns[entry]);
      lower.values.push_back(times(work[k], inverse_pivots_[k + begin]));
    }
    inverse_pivots_[i] = inverse_pivot(work[i - begin], matrix, i);
    // Far columns first: the backward solve then needs its newest result last.
    for (Index entry = last - 1; entry >= first && matrix.columns[entry] > i; --entry) {
      upper.columns.push_back(matrix.columns[entry]);
      upper.values.push_back(times(work[matrix.columns[entry] - begin], inverse_pivots_[i]));
    }
    lower.offsets[i - begin + 1] = std::ssize(lower.columns);
    upper.offsets[i - begin + 1] = std::ssize(upper.columns);
  }
}

template <class T> void Ilu0<T>::apply(const T *r, T *z) const {
  blocks_.run([&](Index begin, Index end, int block) {
    const auto substitute = [=](const Triangle &triangle, Index i, T value) {
      const Index *row = &triangle.offsets[i - begin];
      for (Index entry = row[0]; entry < row[1]; ++entry) {
        value -= times(triangle.values[entry], z[triangle.columns[entry]]);
      }
      z[i] = value;
    };
    const Factors &factors = factors_[block];
    for_rows(begin, end, [&](Index i) { substitute(factors.lower, i, r[i]); });
    for_rows_backward(begin, end, [&](Index i) {
      substitute(factors.upper, i, times(inverse_pivots_[i], z[i]));
    });
  });
}

template <class T> Index Ilu0<T>::bytes() const {
  Index total = bytes_of(inverse_pivots_);
  for (const Factors &factors : factors_) {
    for (const Triangle *triangle : {&factors.lower, &factors.upper}) {
      total +=
          bytes_of(triangle->offsets) + bytes_of(triangle->columns) + bytes_of(triangle->values);
    }
  }
  return total;
}

template class Ilu0<double>;
template class Ilu0<Complex>;

} // namespace infgmres
