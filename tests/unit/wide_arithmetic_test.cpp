// More digits and more range than a double has, without long double.
#include "formula/functions/bessel.hpp"
#include "formula/functions/error_function.hpp"
#include "linalg/wide_sum.hpp"

#include <gtest/gtest.h>

#include <random>

namespace infgmres {
namespace {

TEST(WideSum, KeepsWhatCancellationLeaves) {
  std::mt19937_64 random(1);
  for (const double unit : {1e-140, 1.0, 1e150}) {
    WideSum sum;
    const Complex rest(1e-15 * unit * unit, -3e-15 * unit * unit);
    sum.add(1.0, rest);
    for (int k = 0; k < 20; ++k) {
      // With 52 bits each, so that their sum and difference are exact.
      const double power = std::exp2(std::round(std::log2(unit)) - 52);
      const double a = static_cast<double>(random() >> 12) * power;
      const double b = static_cast<double>(random() >> 12) * power;
      // (a + bi)^2 = (a + b)(a - b) + 2abi
      WideSum square;
      square.add(Complex(a, b), Complex(a, b));
      sum.add(Complex(0, 1), square.real, square.imag);
      sum.add(a + b, Complex(0, b - a));
      sum.add(2 * a, b);
    }
    EXPECT_LE(std::abs(sum.rounded() - rest), 20 * WideSum::rounding * epsilon * unit * unit);
  }
}

// The values are from mpmath.
TEST(SpecialFunctions, AreRightWhereTheirStepsLeaveTheRangeOfDouble) {
  using enum bessel::Kind;
  const std::vector<std::pair<Complex, Complex>> found_and_expected{
      {bessel::value(j, 1, 1e-200), 5e-201},
      {bessel::value(k, 1000, 800), 2.1873066580240859e-103},
      {bessel::value(i, 1000, 800), 1.7850006513554681e+99},
      {bessel::value(i, 0, 712), 2.4684110577627523e+307},
      {bessel::value(j, 150, 1.2), 9.220590492444307e-297},
      {bessel::value(y, -149.5, 1.2), -1.4591072326195467e-295},
      {error_function({0, 1e-200}), {0, 1.1283791670955125e-200}},
      {error_function({0, 26.66}), {0, 1.0071775473582596e+307}},
  };
  for (const auto &[found, expected] : found_and_expected) {
    EXPECT_LE(std::abs(found / expected - 1.0), 1e-12) << expected;
  }
  EXPECT_EQ(bessel::value(i, 0, 800), infinity);
  EXPECT_EQ(complementary_error_function({1e200, 1e199}), 0.0);
}

} // namespace
} // namespace infgmres
