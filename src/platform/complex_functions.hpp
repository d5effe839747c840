#pragma once

#include <complex>

// The C library's functions. Those of libc++ follow the textbook formulas, which lose digits far
// from 0, and give the root of a negative number a real part.
namespace platform {

std::complex<double> sqrt(std::complex<double> z);
std::complex<double> tan(std::complex<double> z);
std::complex<double> tanh(std::complex<double> z);
std::complex<double> asin(std::complex<double> z);
std::complex<double> acos(std::complex<double> z);
std::complex<double> atan(std::complex<double> z);
std::complex<double> asinh(std::complex<double> z);
std::complex<double> acosh(std::complex<double> z);
std::complex<double> atanh(std::complex<double> z);

} // namespace platform
