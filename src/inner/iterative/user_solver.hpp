#pragma once

#include "inner/iterative/bicgstab.hpp"
#include "linalg/vector.hpp"

namespace infgmres {

struct InnerCallback {
  infgmres_inner_callback solve = nullptr;
  void *context = nullptr;
  infgmres_block_callback solve_block = nullptr;
  void *block_context = nullptr;
};

// Zeroes x and makes the call, which returns a callback's code. Among several processes, a failure
// leaves x zero and waits for the next sum.
void call_inner_callback(Complex center, std::span<double> x, Communicator &communicator,
                         const std::function<int(const double *sigma)> &call);

// The user's callback for A(center), whose results are checked with `apply`. The machine outlives
// it.
std::unique_ptr<InnerSolver> make_user_solver(InnerCallback callback, Complex center,
                                              LinearOperator apply, Index rows, bool complex,
                                              Machine &machine);

} // namespace infgmres
