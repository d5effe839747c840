#pragma once

#include "base/types.hpp"

namespace infgmres {

// erf(z) and erfc(z) = 1 - erf(z), each to its own relative accuracy.
Complex error_function(Complex z);
Complex complementary_error_function(Complex z);

} // namespace infgmres
