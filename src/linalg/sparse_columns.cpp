#include "linalg/sparse_columns.hpp"

namespace infgmres {

void SparseColumns::append(VectorView column) {
  with_scalar(column.complex, [&]<class T>() {
    const T *values = as<T>(column.data);
    for (Index row = 0; row < column.rows; ++row) {
      if (values[row] != 0.0) {
        rows_.push_back(static_cast<std::int32_t>(row));
        values_.emplace_back(values[row]);
      }
    }
  });
  starts_.push_back(std::ssize(rows_));
}

void SparseColumns::append(SparseEntries entries) {
  std::ranges::stable_sort(entries, {}, &std::pair<Index, Complex>::first);
  for (auto entry = entries.begin(); entry != entries.end();) {
    const Index row = entry->first;
    Complex sum = 0;
    for (; entry != entries.end() && entry->first == row; ++entry) {
      sum += entry->second;
    }
    if (sum != 0.0) {
      rows_.push_back(static_cast<std::int32_t>(row));
      values_.push_back(sum);
    }
  }
  starts_.push_back(std::ssize(rows_));
}

void SparseColumns::add_to(Index column, Complex factor, double *y, bool complex) const {
  with_scalar(complex, [&]<class T>() {
    each(column,
         [&](Index row, Complex value) { as<T>(y)[row] += narrow<T>(times(factor, value)); });
  });
}

SmallMatrix SparseColumns::transposed_times(std::span<const VectorView> x,
                                            const Buffer<double> &weights, bool conjugated,
                                            Machine &machine) const {
  SmallMatrix result(columns(), std::ssize(x));
  machine.team.deal(std::ssize(x), std::ssize(x) * starts_.back(), [&](Index j, int) {
    with_scalar(x[j].complex, [&]<class T>() {
      for (Index column = 0; column < columns(); ++column) {
        Complex sum = 0;
        each(column, [&](Index row, Complex value) {
          const T entry = as<T>(x[j].data)[row] * (weights.empty() ? 1 : weights[row]);
          sum += times(value, conjugated ? conjugate(entry) : entry);
        });
        result(column, j) = sum;
      }
    });
  });
  machine.communicator.sum(result.all());
  return result;
}

} // namespace infgmres
