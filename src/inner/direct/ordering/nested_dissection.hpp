#pragma once

#include "linalg/sparse_matrix.hpp"

namespace infgmres {

// An order of elimination with little fill for the pattern of A + A^T: order[k] is the row that is
// eliminated k-th. It depends on the pattern alone, not on the team, and touches no global state.
Buffer<Index> nested_dissection(const Pattern &pattern, Team &team);

} // namespace infgmres
