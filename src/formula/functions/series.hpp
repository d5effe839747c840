#pragma once

#include "formula/taylor.hpp"

namespace infgmres {

// The series of function(a(t)). If the function is not analytic, it holds for small real t > 0.
Series series_of(elementary::Function function, const Series &a,
                 const TaylorArithmetic &arithmetic);

// The first real part that is not zero, which has the sign of Re a(t) for small t > 0; or 0.
double leading_real_part(const Series &a);

} // namespace infgmres
