#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace infgmres {

using Index = std::int64_t;
using Complex = std::complex<double>;

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

template <class T>
inline constexpr bool is_complex = std::is_same_v<std::remove_const_t<T>, Complex>;

// Doubles per number.
constexpr Index width(bool complex) { return complex ? 2 : 1; }

inline double conjugate(double x) { return x; }
inline Complex conjugate(Complex x) { return std::conj(x); }

inline double abs_squared(double x) { return x * x; }
inline double abs_squared(Complex x) { return x.real() * x.real() + x.imag() * x.imag(); }

inline bool is_finite(double x) { return std::isfinite(x); }
inline bool is_finite(Complex x) { return std::isfinite(x.real()) && std::isfinite(x.imag()); }

// For inner loops: std::complex's own product tests every result for NaN.
inline double times(double a, double b) { return a * b; }
inline Complex times(double a, Complex b) { return a * b; }
inline Complex times(Complex a, double b) { return a * b; }
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// The number as a T. For a real T the caller knows that the imaginary part is zero.
template <class T> T narrow(Complex x) {
  if constexpr (is_complex<T>) {
    return x;
  } else {
    return x.real();
  }
}

// Long arrays are doubles, interleaved when complex. This reads one as numbers of type T.
template <class T> T *as(double *data) { return reinterpret_cast<T *>(data); }
template <class T> const T *as(const double *data) { return reinterpret_cast<const T *>(data); }

// Calls body.operator()<T>() with T = Complex or double.
template <class Body> decltype(auto) with_scalar(bool complex, Body &&body) {
  return complex ? body.template operator()<Complex>() : body.template operator()<double>();
}

} // namespace infgmres
