#pragma once

#include "base/types.hpp"
#include "formula/elementary.hpp"

#include <cstddef>
#include <functional>
#include <vector>

namespace infgmres {

// The coefficients of a power series in t, from t^0 on; never empty. Those left off are zero, so a
// polynomial costs only its degree, and a series of one coefficient is a constant.
using Series = std::vector<Complex>;

// The direction, of modulus 1, in which a(t) leaves a(0) for t > 0.
Complex direction_of(const Series &a);

// Arithmetic on series that are cut off after a fixed order.
class TaylorArithmetic {
public:
  // The series of f(z + scale t), up to the given order at most.
  using Expansion = std::function<Series(Complex z, double scale, Index order)>;

  explicit TaylorArithmetic(Index order) : length_(static_cast<std::size_t>(order) + 1) {}

  [[nodiscard]] static Series negate(Series a);
  [[nodiscard]] static Series add(Series a, const Series &b);
  [[nodiscard]] Series multiply(const Series &a, const Series &b) const;
  [[nodiscard]] Series divide(Series a, const Series &b) const;
  [[nodiscard]] Series power(const Series &base, const Series &exponent) const;

  // f(a(t)), for an f that is known by its expansions.
  [[nodiscard]] Series compose(const Expansion &expand, const Series &a) const;

  // Functions f(a(t)), by their differential equations. `first` is f at t = 0, and `slope` is f'.
  [[nodiscard]] Series exponential(const Series &a, Complex first) const;
  [[nodiscard]] Series logarithm(const Series &a) const;
  [[nodiscard]] Series wave(const Series &a, Complex first, Complex slope, double sign) const;
  [[nodiscard]] Series tangent(const Series &a, Complex first, Complex slope, double sign) const;
  [[nodiscard]] Series integral(const Series &a, Series slope) const;

private:
  [[nodiscard]] Series constant_power(const Series &a, Complex exponent) const;

  std::size_t length_;
};

} // namespace infgmres
