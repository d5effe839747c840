#pragma once

#include "inner/iterative/bicgstab.hpp"
#include "linalg/vector.hpp"

namespace infgmres {

struct InnerCallback {
  infgmres_inner_callback solve = nullptr;
  void *context = nullptr;
};

// The user's callback for A(center), whose results are checked with `apply`. The machine outlives
// it.
std::unique_ptr<InnerSolver> make_user_solver(InnerCallback callback, Complex center,
                                              LinearOperator apply, Index rows, bool complex,
                                              Machine &machine);

} // namespace infgmres
