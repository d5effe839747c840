#pragma once

#include "base/buffer.hpp"
#include "linalg/team.hpp"

#include <memory>

namespace infgmres {

// Compressed rows of a square matrix, 0-based, each row sorted and without duplicates.
struct Pattern {
  Buffer<Index> offsets;
  Buffer<std::int32_t> columns;

  [[nodiscard]] Index rows() const { return std::ssize(offsets) - 1; }
  [[nodiscard]] Index entries() const { return offsets.back(); }
  bool operator==(const Pattern &) const = default;
};

struct SparseMatrix {
  std::shared_ptr<const Pattern> pattern;
  Buffer<double> values; // interleaved when complex
  bool complex = false;

  [[nodiscard]] Index rows() const { return pattern->rows(); }
};

// y = matrix x, where x and y are complex exactly if the matrix is.
void multiply(const SparseMatrix &matrix, const double *x, double *y, Team &team);

} // namespace infgmres
