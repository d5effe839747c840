#pragma once

#include "linalg/dense.hpp"

// Small orthonormal bases. The caller holds a BlasThreads.
namespace infgmres {

// a^H b
SmallMatrix adjoint_product(SmallView a, SmallView b);

// Replaces a matrix that is at least as tall as it is wide by the Q of its QR factorization.
void orthonormalize(SmallMatrix &matrix);

// Removes from x its part in the range of the orthonormal basis, and returns the coordinates.
SmallMatrix remove_part_in(SmallView basis, SmallMatrix &x);

// Entries of modulus 1.
SmallMatrix random_block(Index rows, Index columns);

// sum_k f_k terms_k
SmallMatrix combination(std::span<const SmallMatrix> terms, std::span<const Complex> f);

} // namespace infgmres
