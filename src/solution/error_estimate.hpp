#pragma once

#include "solution/piece.hpp"

namespace infgmres {

// The rounding errors in sum_k f_k C_k U y for each column of y, given those of each C_k u_j.
std::vector<double> rounding_in_images(std::span<const double> rounding, std::span<const Complex> f,
                                       const SmallMatrix &y);

// The same in sum_i g_i b_i for that column, in the rows of the witness.
double rounding_in_balanced_load(const Model &model, std::span<const Complex> g, Index column);

// Adds the errors of x and of the outputs to a fit that has all else. `projected` says whether the
// judge is Galerkin's or that of least squares.
void estimate_errors(const Fitter &fitter, const Coefficients &values, std::span<const RhsSize> rhs,
                     const SmallSolution &judge, bool projected, Fit &fit);

} // namespace infgmres
