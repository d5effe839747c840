#pragma once

#include "linalg/sparse_matrix.hpp"

namespace infgmres {

// It shares the pattern if that is symmetric.
std::shared_ptr<const SparseMatrix> transpose(const SparseMatrix &matrix);

} // namespace infgmres
