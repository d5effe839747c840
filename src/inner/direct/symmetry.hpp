#pragma once

#include "linalg/sparse_matrix.hpp"

#include <optional>

namespace infgmres {

// The pattern of A + A^T. It is the same object if the pattern is symmetric.
std::shared_ptr<const Pattern> symmetric_pattern(const std::shared_ptr<const Pattern> &pattern);

// An entry in the column of a fixed row: one with nothing but its diagonal, as for a Dirichlet
// condition. That unknown is known at once, so the entry can go to the right-hand side.
struct Coupling {
  std::int32_t row;
  std::int32_t column;
  Complex factor; // a_rc / a_cc
};

// How A becomes symmetric, up to rounding: its couplings go, and its rows take signs.
struct Symmetry {
  std::vector<Coupling> couplings;
  SparseMatrix uncoupled; // if there are any
  Buffer<std::int8_t> signs;
  bool positive_diagonal = false; // then, so that it may be definite
  bool hermitian = false;         // and complex, in place of symmetric

  [[nodiscard]] const SparseMatrix &of(const SparseMatrix &a) const {
    return couplings.empty() ? a : uncoupled;
  }
  const SparseMatrix &of(SparseMatrix &&a) const = delete;
};

// `graph` is its symmetric_pattern. A Hermitian matrix must have a positive diagonal. `likely`
// holds the signs that the last search had to work out, which are tried first next time.
std::optional<Symmetry> find_symmetry(const SparseMatrix &matrix, const Pattern &graph,
                                      bool may_be_hermitian, Buffer<std::int8_t> &likely,
                                      Team &team);

} // namespace infgmres
