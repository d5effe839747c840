#include "formula/functions/error_function.hpp"

#include <numbers>

namespace infgmres {
namespace {

using Wide = std::complex<long double>;

constexpr long double inverse_root_of_pi = std::numbers::inv_sqrtpi_v<long double>;

// The power series loses a factor of exp(2 (Re z)^2) to cancellation.
bool suits_power_series(Complex z) { return std::abs(z.real()) < 1.5 && std::abs(z) < 8; }

// erf(z) = 2 / sqrt(pi) sum (-z^2)^k z / (k! (2k + 1))
Wide erf_by_power_series(Wide z) {
  Wide sum = 0;
  Wide term = z;
  for (int k = 0; std::norm(term) > 1e-40L * std::norm(sum); ++k) {
    sum += term / (2.0L * k + 1);
    term *= -z * z / (k + 1.0L);
  }
  return 2 * inverse_root_of_pi * sum;
}

// Laplace's continued fraction for Re z >= 0, DLMF 7.9.2.
Wide erfc_by_fraction(Wide z) {
  Wide denominator = z;
  for (int k = std::abs(z) < 8 ? 150 : 24; k >= 1; --k) {
    denominator = z + k / 2.0L / denominator;
  }
  const Wide square((z.real() - z.imag()) * (z.real() + z.imag()), 2 * z.real() * z.imag());
  return inverse_root_of_pi * std::exp(-square) / denominator;
}

} // namespace

Complex error_function(Complex z) {
  if (z.real() < 0) {
    return -error_function(-z);
  }
  const Complex result(suits_power_series(z) ? erf_by_power_series(z) : 1.0L - erfc_by_fraction(z));
  return z.real() == 0 ? Complex(0, result.imag()) : result;
}

Complex complementary_error_function(Complex z) {
  if (suits_power_series(z)) {
    return Complex(1.0L - erf_by_power_series(z));
  }
  return Complex(z.real() < 0 ? 2.0L - erfc_by_fraction(-z) : erfc_by_fraction(z));
}

} // namespace infgmres
