#pragma once

#include "problem/problem.hpp"

namespace infgmres::black_box {

// y += sign (b(mu) - A(mu) x), with the terms and loads from the given ones on.
void add_residual(double sign, const Problem &problem, Index first_term, Index first_load,
                  Complex mu, const SmallMatrix &x, SmallMatrix &y);

} // namespace infgmres::black_box
