#include "formula/functions/error_function.hpp"

#include "formula/functions/unbounded.hpp"

#include <numbers>

namespace infgmres {
namespace {

// The power series loses a factor of exp(2 (Re z)^2) to cancellation.
bool suits_power_series(Complex z) { return std::abs(z.real()) < 0.75 && std::abs(z) < 8; }

// erf(z) = 2 / sqrt(pi) sum (-z^2)^k z / (k! (2k + 1))
Complex erf_by_power_series(Complex z) {
  Complex sum = 0;
  Complex term = 1;
  for (int k = 0; std::norm(term) > 1e-36 * std::norm(sum); ++k) {
    sum += term / (2.0 * k + 1);
    term *= -z * z / (k + 1.0);
  }
  return 2 * std::numbers::inv_sqrtpi * sum * z;
}

// Laplace's continued fraction for Re z >= 0, DLMF 7.9.2. Near 0, k terms leave an error of about
// exp(-2 sqrt(2k) Re z).
Complex erfc_by_fraction(Complex z) {
  const int terms = std::abs(z) < 8 ? 40 + static_cast<int>(220 / (z.real() * z.real())) : 24;
  Complex denominator = z;
  for (int k = terms; k >= 1; --k) {
    denominator = z + k / 2.0 / denominator;
  }
  const Complex square((z.real() - z.imag()) * (z.real() + z.imag()), 2 * z.real() * z.imag());
  if (square.real() == infinity) {
    return 0;
  }
  return (Unbounded::exp(-square) * (std::numbers::inv_sqrtpi / denominator)).rounded();
}

} // namespace

Complex error_function(Complex z) {
  if (z.real() < 0) {
    return -error_function(-z);
  }
  const Complex result = suits_power_series(z) ? erf_by_power_series(z) : 1.0 - erfc_by_fraction(z);
  return z.real() == 0 ? Complex(0, result.imag()) : result;
}

Complex complementary_error_function(Complex z) {
  if (suits_power_series(z)) {
    return 1.0 - erf_by_power_series(z);
  }
  return z.real() < 0 ? 2.0 - erfc_by_fraction(-z) : erfc_by_fraction(z);
}

} // namespace infgmres
