#include "expression_checks.hpp"
#include "formula/expression.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace infgmres {
namespace {

using namespace std::complex_literals;

Expression parsed(const std::string &text) { return {text, {}}; }

void expect_cauchy_series(const std::string &text, Complex center, double scale) {
  SCOPED_TRACE(join(text, " at ", center));
  const Expression f = parsed(text);
  const auto value = [&](Complex mu) { return f.value(mu); };
  const std::vector<Complex> expected = cauchy_series(value, center, scale, 30);
  const std::vector<Complex> found = f.series(center, scale, 30);
  double size = 0;
  for (const Complex c : expected) {
    size = std::max(size, std::abs(c));
  }
  for (std::size_t j = 0; j < found.size(); ++j) {
    ASSERT_LE(std::abs(found[j] - expected[j]), 1e-12 * size) << "coefficient " << j;
  }
}

TEST(Functions, MatchMpmath) {
  const char *other = std::getenv("INFGMRES_FUNCTION_VALUES");
  std::ifstream table(other != nullptr ? other : FUNCTION_VALUES);
  std::string text;
  std::array<double, 4> row{};
  int rows = 0;
  double worst = 0;
  for (; table >> text >> row[0] >> row[1] >> row[2] >> row[3]; ++rows) {
    const Complex mu(row[0], row[1]);
    const double error = std::abs(parsed(text).value(mu) / Complex(row[2], row[3]) - 1.0);
    EXPECT_LE(error, 1e-12) << text << " at " << mu;
    worst = std::max(worst, error);
  }
  EXPECT_TRUE(table.eof());
  EXPECT_GT(rows, 700);
  RecordProperty("worst", join(worst));
}

TEST(Functions, HaveTheSeriesOfCauchysIntegral) {
  std::vector<std::string> openings;
  for (const char *name : {"ln", "log2", "log10", "cot", "coth", "asin", "acos", "atan", "acot",
                           "asinh", "acosh", "atanh", "acoth", "sinc", "erf", "erfc"}) {
    openings.push_back(join(name, "("));
  }
  for (const char *name : {"besselj", "bessely", "besseli", "besselk", "hankel1", "hankel2"}) {
    for (const char *order : {"0", "-3", "2.5"}) {
      openings.push_back(join(name, "(", order, ","));
    }
  }
  for (const std::string &opening : openings) {
    for (const Complex center : {0.6 + 0.5i, -2.0 + 0.7i, -0.6 - 1.8i, 9.0 - 0.5i}) {
      expect_cauchy_series(opening + "mu)", center, 0.3);
    }
    expect_cauchy_series(opening + "(1+mu^2)/(3-mu))", 0.6 + 0.7i, 0.1);
  }
}

TEST(Functions, ThatAreEntireHaveSeriesThatReachPastZero) {
  for (const char *text : {"sinc(mu/3)", "besselj(0,mu)", "besselj(4,mu)", "besseli(1,mu)"}) {
    for (const Complex center : {0.0i, 1e-9 + 0i, 0.5 - 0.1i, 14.0 + 0i}) {
      expect_cauchy_series(text, center, 8);
    }
  }
  // J_0(z) = sum (-z^2 / 4)^k / k!^2
  const std::vector<Complex> found = parsed("besselj(0,mu)").series(0, 20, 3000);
  double expected = 1;
  for (std::size_t k = 0; k < 100; ++k, expected *= -100.0 / static_cast<double>(k * k)) {
    ASSERT_NEAR(found[2 * k].real(), expected, 1e-12 * std::abs(expected)) << k;
  }
}

TEST(Functions, OnACutHaveTheSeriesOfTheirValuesAlongIt) {
  const auto expect_along = [](const std::string &text, double center) {
    const Expression f = parsed(text);
    const std::vector<Complex> c = f.series(center, 0.01, 12);
    Complex sum = 0;
    std::ranges::for_each(c, [&](Complex term) { sum += term; });
    EXPECT_LE(std::abs(sum - f.value(center + 0.01)), 1e-13) << text << " at " << center;
  };
  for (const char *text :
       {"asin(mu)", "acos(mu)", "atanh(mu)", "acosh(mu)", "acoth(mu)", "atan(1i*mu)", "acot(1i*mu)",
        "asinh(1i*mu)", "log10(mu)", "bessely(1,mu)", "besselk(0.3,mu)", "hankel2(0,mu)"}) {
    for (const double center : {-2.0, -0.5, 0.5, 2.0}) {
      expect_along(text, center);
    }
  }
}

TEST(Functions, KeepRealProblemsReal) {
  for (const char *text :
       {"asin(mu)", "atan(mu)", "asinh(mu)", "acosh(1+mu)", "atanh(mu)", "cot(mu)", "coth(mu)",
        "sinc(mu)", "erf(mu)", "1i*erf(1i*mu)", "besselj(1,-mu)", "bessely(0.3,mu)",
        "besseli(0.3,mu)", "besselk(2,mu)", "besselj(0,1i*mu)", "abs(1+1i*mu)"}) {
    for (const Complex coefficient : parsed(text).series(0.5, 0.25, 20)) {
      ASSERT_EQ(coefficient.imag(), 0) << text;
      ASSERT_TRUE(is_finite(coefficient)) << text;
    }
  }
}

TEST(Functions, HaveTheirValuesAtSpecialPoints) {
  // clang-format off
  const std::vector<std::pair<std::string, Complex>> at_zero{
      {"sinc(mu)", 1}, {"sinc(mu+3)", 0}, {"sign(mu)", 0}, {"sign(mu-2)", -1}, {"step(mu)", 1},
      {"step(mu-1)", 0}, {"heaviside(mu)", 0.5}, {"heaviside(1+5i)", 1}, {"abs(3+4i)", 5},
      {"real(3+4i)", 3}, {"imag(3+4i)", 4}, {"min(mu,-1)", -1}, {"max(mu,-1+9i)", 0},
      {"max(min(2,3),1)+1", 3}, {"log10(1000)", 3}, {"LOG2(8)", 3}, {"besselj(0,mu)", 1},
      {"besseli(2,mu)", 0}, {"besselj(1000,1e-9)", 0}, {"besselk(0,1e6)", 0}, {"arcsin(mu)", 0},
      {"2+3*besselj(2*(1-1),mu)", 5}};
  // clang-format on
  for (const auto &[text, expected] : at_zero) {
    EXPECT_EQ(parsed(text).value(0), expected) << text;
  }
  for (const char *text : {"cot(mu)", "bessely(0,mu)", "hankel1(1,mu)", "besselj(-0.5,mu)",
                           "max(0/mu,1)", "min(1,0/mu)", "step(0/mu)", "erf(1i*0/mu)"}) {
    EXPECT_FALSE(is_finite(parsed(text).value(0))) << text;
  }
  EXPECT_EQ(error_of([] { return parsed("besselj(1001,mu)"); }).status(), INFGMRES_ERROR_LIMIT);
}

TEST(Functions, WithKinksExpandThePieceToTheRight) {
  const std::vector<std::pair<std::string, std::vector<Complex>>> at_zero{
      {"abs(mu)", {0, 2, 0}},           {"abs(-1i*mu)", {0, 2, 0}},
      {"abs(mu-3)", {3, -2, 0}},        {"sign(-mu)", {-1, 0, 0}},
      {"step(-mu)", {0, 0, 0}},         {"max(mu,mu^2)", {0, 2, 0}},
      {"min(mu,mu^2)", {0, 0, 4}},      {"abs(1+1i*mu)", {1, 0, 2}},
      {"sign(1+1i*mu)", {1, 2i, -2}},   {"conj(exp(1i*mu))", {1, -2i, -2}},
      {"real(exp(1i*mu))", {1, 0, -2}}, {"imag(exp(1i*mu))", {0, 2, 0}}};
  for (const auto &[text, expected] : at_zero) {
    SCOPED_TRACE(text);
    expect_close(parsed(text).series(0, 2, 2), expected);
  }
}

TEST(Functions, HaveNoDerivativeAtAKinkOrJump) {
  for (const char *text : {"abs(mu)", "sign(mu)", "step(mu)", "heaviside(mu^3)", "max(mu,0)",
                           "1e6+min(mu,2*mu)", "sign(mu^2)"}) {
    EXPECT_FALSE(is_finite(parsed(text).derivative(0))) << text;
  }
  for (const char *text : {"mu*abs(mu)", "abs(mu)^2", "max(mu,0)^2", "mu^2*step(mu)"}) {
    EXPECT_EQ(parsed(text).derivative(0), 0.0) << text;
  }
  EXPECT_EQ(parsed("abs(mu)").derivative(-1e-300), -1.0);
  EXPECT_EQ(parsed("max(mu^2,1)").derivative(3), 6.0);
  EXPECT_EQ(parsed("abs(-2)*mu").derivative(1i), 2.0);
  EXPECT_FALSE(is_finite(parsed("conj(mu)").derivative(1.0 + 1i)));
}

} // namespace
} // namespace infgmres
