#pragma once

// LAPACKE with std::complex in its signatures. Include this, never <lapacke.h>.
#include <complex>

#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>
