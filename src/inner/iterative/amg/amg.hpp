#pragma once

#include "inner/inner_solver.hpp"
#include "linalg/sparse_matrix.hpp"

#include <memory>

namespace infgmres {

// Aggregation multigrid. The team outlives the solver. A matrix that it cannot be set up for, such
// as one with a zero on the diagonal, fails with INFGMRES_ERROR_INNER_SOLVER.
std::unique_ptr<InnerSolver> make_amg(SparseMatrix matrix, Index max_iterations, Team &team);

// False for a matrix on which multigrid would be tried in vain. Each negative eigenvalue
// costs it iterations, and the caller says how many are affordable.
bool suits_multigrid(const SparseMatrix &matrix, Team &team, double affordable_modes = infinity);

} // namespace infgmres
