#pragma once

#include "inner/inner_solver.hpp"
#include "linalg/communicator.hpp"
#include "linalg/sparse_matrix.hpp"

#include <functional>
#include <memory>

namespace infgmres {

enum class Preconditioner { none, jacobi, ilu0 };

// The team and the communicator outlive the solver.
std::unique_ptr<InnerSolver> make_bicgstab(SparseMatrix matrix, Preconditioner preconditioner,
                                           Index max_iterations, Team &team);

// y = A x on the rows of this process.
using LinearOperator = std::function<void(const double *x, double *y)>;

// Without a matrix, and so without a preconditioner. Construction does not communicate.
std::unique_ptr<InnerSolver> make_bicgstab(LinearOperator apply, Index rows, bool complex,
                                           Index max_iterations, Team &team,
                                           Communicator &communicator);

} // namespace infgmres
