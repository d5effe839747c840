#pragma once

#include "linalg/small_matrix.hpp"
#include "linalg/vector.hpp"

namespace infgmres {

using SparseEntries = std::vector<std::pair<Index, Complex>>; // rows and values

// Long vectors without their zeros. Loads and outputs are mostly points and ports.
class SparseColumns {
public:
  void append(VectorView column);
  // Rows in any order. Duplicates are summed.
  void append(SparseEntries entries);

  [[nodiscard]] Index columns() const { return std::ssize(starts_) - 1; }

  // visit(row, value) for each entry of the column that is not zero.
  template <class Visit> void each(Index column, const Visit &visit) const {
    for (Index entry = starts_[column]; entry < starts_[column + 1]; ++entry) {
      visit(rows_[entry], values_[entry]);
    }
  }

  // y += factor (that column). y is complex if that product is.
  void add_to(Index column, Complex factor, double *y, bool complex) const;

  // (this)^T diag(weights) x over all processes, with x conjugated if asked. Empty weights stand
  // for ones.
  [[nodiscard]] SmallMatrix transposed_times(std::span<const VectorView> x,
                                             const Buffer<double> &weights, bool conjugated,
                                             Machine &machine) const;

private:
  std::vector<Index> starts_{0};
  std::vector<std::int32_t> rows_;
  SmallVector values_;
};

} // namespace infgmres
