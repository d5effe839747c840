#pragma once

#include "problem/problem.hpp"

namespace infgmres {

// The pattern of A(mu) for every mu. All terms must be matrices.
std::shared_ptr<const Pattern> union_pattern(const Problem &problem);

// sum f_k C_k on that pattern.
SparseMatrix assemble(const Problem &problem, std::shared_ptr<const Pattern> pattern,
                      std::span<const Complex> f, Team &team);

// Multiplies each row by its factor. No factors leave it alone.
void scale_rows(SparseMatrix &matrix, const Buffer<double> &factors);

} // namespace infgmres
