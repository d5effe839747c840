#pragma once

#include "black_box/sample_span.hpp"
#include "problem/problem.hpp"

// How the A and the b of a sample become lists of entries, and how those are weighted.
namespace infgmres::black_box {

// The union of the patterns so far. Entry (i, j) is measured against the largest ones of its row
// and its column, so that units and penalties hide nothing.
class MatrixLayout {
public:
  explicit MatrixLayout(Index rows);

  // Makes room for the sample's entries, in the basis too. A row or column is measured by the first
  // sample in which it is not zero.
  void admit(const Problem &sample, const Coefficients &at_mu, EntryBasis &basis);
  // Of a sample that was admitted.
  [[nodiscard]] Entries entries(const Problem &sample, const Coefficients &at_mu) const;

  [[nodiscard]] SparseMatrix matrix(Buffer<double> values) const;

private:
  void widen(const Pattern &other);
  bool measure(const Entries &entries);
  [[nodiscard]] Buffer<double> weights() const;

  std::shared_ptr<const Pattern> pattern_;
  std::vector<double> row_sizes_;
  std::vector<double> column_sizes_;
};

// All columns of b, one after the other.
Entries load_entries(const Problem &sample, const Coefficients &at_mu, Index columns);
// Each column is measured against its largest entry.
Buffer<double> load_weights(const Entries &entries, Index columns);

} // namespace infgmres::black_box
