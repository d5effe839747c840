#pragma once

#include "problem/problem.hpp"

namespace infgmres {

// Diagonal scalings that free a basis from the user's units. With them, R A D has rows and columns
// of about equal norm, the basis is orthogonal in the unknowns D^-1 x, and Galerkin's condition is
// U^H L r = 0 with L = R D^-1. An empty array stands for the identity.
struct Units {
  Buffer<double> unknowns; // D^-1
  Buffer<double> rows;     // R
  Buffer<double> tests;    // L, which is empty for a symmetric problem unless a penalty drives it
  // The terms themselves where they are symmetric to rounding.
  std::vector<std::shared_ptr<const SparseMatrix>> transposes;
  bool symmetric = false; // every L C_k
};

// All terms are matrices. magnitudes holds a typical |f_k| for each. Without `equilibrate`, the
// scalings are left out.
Units choose_units(const Problem &problem, std::span<const double> magnitudes, bool equilibrate,
                   Team &team);

} // namespace infgmres
