#pragma once

#include "base/types.hpp"

namespace infgmres {

// The random matrix Theta of the sketch, which is hashed from global row numbers and never stored.
//
// Each quarter of Theta has one entry +-1/2 a column, with independent signs. A run of 64 columns
// takes consecutive rows of the quarter, cyclically from a random one, so that products go through
// memory in order. Two columns of different runs meet as often as if their rows were independent,
// and two of one run never do. So |Theta x|^2 has the mean |x|^2, and no more variance for it.
class SignMatrix {
public:
  // Rows are a power of two, and at least 256. `complex` is the type of the vectors.
  SignMatrix(Index rows, bool complex) : quarter_(rows / 4), complex_(complex) {}

  // The doubles in a product under way, in which runs do not wrap around yet.
  [[nodiscard]] Index unfolded_size() const;

  // sums += (some columns of Theta) x. Both hold `vectors` vectors, one after the other.
  void add_products(Index first_column, Index columns, Index vectors, const double *x,
                    double *sums) const;

  // Leaves the finished products at the start of the sums, one after the other.
  void fold(Index vectors, double *sums) const;

private:
  Index quarter_;
  bool complex_;
};

} // namespace infgmres
