#pragma once

#include "linalg/sparse_matrix.hpp"

#include <span>

namespace infgmres {

// A matrix as the caller gives it, with the flags of infgmres_problem_add_term.
template <class Integer> struct CompressedInput {
  Index rows;
  const Integer *offsets;
  const Integer *indices;
  const double *values;
  int flags;
};

// Checks the input and copies it into sorted rows. It shares one of the known patterns if that is
// equal, and is stored as real if every imaginary part is zero.
template <class Integer>
SparseMatrix import_matrix(const CompressedInput<Integer> &input,
                           std::span<const std::shared_ptr<const Pattern>> known);

// The end of a message about an index, if the other base is the likely cause.
const char *base_hint(Index base, bool likely);

// Refuses NaN and Inf in the caller's array, naming it and the place.
void check_finite(const char *name, const double *values, Index count, bool complex);

} // namespace infgmres
