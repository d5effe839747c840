#pragma once

#include "linalg/tall_matrix.hpp"

namespace infgmres {

// A vector z on its way into the basis U.
struct Projection {
  // z = U coordinates, once U has the new column, if there is one.
  SmallVector coordinates;
  // The new column is [U, remainder] combination. The combination is empty if z lies in the span.
  const double *remainder = nullptr;
  SmallVector combination;
};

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

  // Leaves U as it is. z is complex exactly if U is, and becomes the remainder.
  Projection project(Vector &z);

  // Adds the new column, if there is one. The same pass over U then writes U y, row by row.
  void extend(const Projection &projection, const SmallMatrix &y = {}, double *product = nullptr);

  void absorb(Vector &z) { extend(project(z)); }

private:
  template <class T> Projection orthogonalize(T *z, double length);

  TallMatrix columns_;
  Index most_columns_;
  Machine &machine_;
};

} // namespace infgmres
