#pragma once

#include "linalg/sparse_matrix.hpp"

#include <span>

namespace infgmres {

// Long vectors stored row by row, so that an entry of a matrix meets all of them at once.
struct Interleaved {
  const double *data;
  Index stride; // numbers from one row to the next
  Index columns;
  bool complex;

  [[nodiscard]] Interleaved part(Index first, Index count) const {
    return {data + first * width(complex), stride, count, complex};
  }
};

// Writes the rows [begin, end) of matrix x, one column after the other. x is complex if the matrix
// is, and the product exactly if x is.
void multiply_rows(const SparseMatrix &matrix, const Interleaved &x, Index begin, Index end,
                   double *product);

struct SparseFactors {
  const SparseMatrix *matrix;
  Interleaved x;
};

// Of the sum in each row. An extended one keeps its digits where the summands cancel.
enum class Precision { working, extended };

// The same for several products, one after the other. Each x is complex if one is.
void multiply_rows(std::span<const SparseFactors> factors, Index begin, Index end, double *products,
                   Precision precision = Precision::working);

} // namespace infgmres
