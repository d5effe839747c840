#pragma once

#include "ranks.hpp"

namespace infgmres::petsc {

// Multigrid, CG and Cholesky expect a positive diagonal, but a discrete Laplacian is often negative
// definite apart from its Dirichlet rows. This chooses a sign for each row of an AIJ matrix such
// that a symmetric matrix stays so: a row with nothing off the diagonal becomes positive, and the
// others are negated together if all their diagonal entries are negative.
// In a real form, with two parts to an entry, the diagonal is that of 2 x 2 blocks.
// Returns whether any sign, on any rank, is -1.
bool choose_row_signs(Mat matrix, PetscInt parts, const Ranks &ranks, Vec signs);

} // namespace infgmres::petsc
