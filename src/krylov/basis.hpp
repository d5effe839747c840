#pragma once

#include "linalg/tall_matrix.hpp"

namespace infgmres {

// The orthonormal n x rank matrix U that spans the results of all inner solves.
class Basis {
public:
  Basis(const Distribution &distribution, bool complex, Machine &machine)
      : columns_(distribution.rows, complex), most_columns_(distribution.global_rows),
        machine_(machine) {}

  [[nodiscard]] const TallMatrix &matrix() const { return columns_; }
  [[nodiscard]] Index rank() const { return columns_.columns(); }
  [[nodiscard]] bool complex() const { return columns_.complex(); }

  void make_complex();

  // Returns the a with z = U a, after adding a column unless z already lies in the span. z is
  // complex exactly if U is, and is overwritten.
  SmallVector absorb(Vector &z);

private:
  template <class T> SmallVector absorb_unit(T *z, double *next_column);

  TallMatrix columns_;
  Index most_columns_;
  Machine &machine_;
};

} // namespace infgmres
