#pragma once

#include "inner/direct/ldlt/factors.hpp"

namespace infgmres {

// Backward errors of one solve with a pseudo-random right-hand side.
struct Probe {
  double normwise = 0; // |r| / (| |A| |x| + |b| |) in the scaled system
  double by_rows = 0;  // the largest of those ratios for single rows, which no scaling changes
};

Probe probe(ldlt::Factors &factors, const SparseMatrix &matrix, Team &team);

} // namespace infgmres
