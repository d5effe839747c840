#include "expression_checks.hpp"
#include "formula/expression.hpp"
#include "formula/functions/table.hpp"

namespace infgmres {
namespace {

using namespace std::complex_literals;
using enum Table::Interpolation;

Expression of_table(const std::vector<double> &points, const std::vector<Complex> &values,
                    Table::Interpolation interpolation, bool holds_ends = false) {
  return {"E(mu)",
          {{"E", std::make_shared<const Table>("E", points, values, interpolation, holds_ends)}}};
}

using Plain = std::function<Complex(Complex)>;

// The function must outlive the expression.
Expression of_values(const std::string &text, Plain &function) {
  const auto call = [](void *context, const double *z, double *value) {
    *as<Complex>(value) = (*static_cast<Plain *>(context))({z[0], z[1]});
    return 0;
  };
  return {text, {{"g", ValueCallback{call, &function}}}};
}

TEST(Definitions, HideTheBuiltInNamesThatAreNotReserved) {
  Plain twice = [](Complex z) { return 2.0 * z; };
  Definitions defined = of_values("g(mu)", twice).definitions();
  for (const char *name : {"abs", "besselj", "max"}) {
    EXPECT_NO_THROW(check_new_name(name, defined));
    defined.push_back({name, defined[0].meaning});
    EXPECT_EQ(Expression(join(name, "(mu)"), defined).value(-3), -6.0);
  }
  defined.push_back({"step", 0.5 + 1i});
  EXPECT_EQ(Expression("2step + ABS(mu)", defined).value(-3), 4.0 + 2i);
}

TEST(Definitions, GiveConstantsToOrdersAndHints) {
  const Definitions defined{{"eta", 0.25}, {"n", 2.0}, {"J", 3.0}};
  EXPECT_EQ(Expression("1+1i*eta", defined).value(0), 1.0 + 0.25i);
  EXPECT_EQ(Expression("besselj(n-1,mu)", defined).value(2),
            Expression("besselj(1,2)", {}).value(0));
  EXPECT_EQ(Expression("eta*eta*n", defined).definitions().size(), 2);
  EXPECT_FALSE(Expression("eta", defined).calls_user_function());
  for (const auto &test : {std::pair{"Eta", "did you mean 'eta'?"}, {"2J", "2J is ambiguous"}}) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, test.second,
                        error_of([&] { return Expression(test.first, defined); }).what());
  }
}

TEST(Tables, AreLinearBetweenRowsInEitherOrder) {
  for (const Expression &f : {of_table({1, 2, 4}, {10, 20.0 + 2i, 0}, linear),
                              of_table({4, 2, 1}, {0, 20.0 + 2i, 10}, linear)}) {
    expect_close({f.value(1), f.value(1.5), f.value(2), f.value(3), f.value(4)},
                 {10, 15.0 + 1i, 20.0 + 2i, 10.0 + 1i, 0});
    expect_close(f.series(2, 2, 2), {20.0 + 2i, -20.0 - 2i, 0});
    expect_close({f.derivative(1), f.derivative(3), f.derivative(4)},
                 {10.0 + 2i, -10.0 - 1i, -10.0 - 1i});
    EXPECT_FALSE(is_finite(f.derivative(2)));
  }
}

TEST(Tables, FollowPowerLawsInEachPart) {
  const Expression law("3*mu^0.5 - 2i/mu", {});
  const Expression f =
      of_table({1, 10, 1e4}, {law.value(1), law.value(10), law.value(1e4)}, loglog);
  for (const double mu : {1.0, 3.0, 10.0, 777.0, 1e4}) {
    expect_close({f.value(mu), f.derivative(mu)}, {law.value(mu), law.derivative(mu)});
    expect_close(f.series(mu, mu / 2, 20), law.series(mu, mu / 2, 20));
  }
}

TEST(Tables, MatchThePchipOfSciPy) {
  const std::vector<double> points{0, 1, 3, 3.5, 6};
  const Expression f = of_table(points, {0, 0.1, 4, 3, 2.9}, pchip);
  // PchipInterpolator(points, values)([0.5, 2, 3.25, 5])
  expect_close({f.value(0.5), f.value(2), f.value(3.25), f.value(5)},
               {0.028386699507389163, 2.0932266009852216, 3.5062326869806095, 2.91126648199446});
  for (const double point : points) {
    EXPECT_TRUE(is_finite(f.derivative(point))) << point;
  }
  expect_close(f.series(2, 0.5, 5),
               cauchy_series([&](Complex z) { return f.value(z); }, 2, 0.5, 5));
}

TEST(Tables, NameTheirRangeOrHoldTheirEnds) {
  const Expression f = of_table({10, 20}, {1, 2}, linear);
  for (const Complex mu : {9.0 + 0i, 20.001 + 0i, 15.0 + 100i}) {
    const Error error = error_of([&] { return f.value(mu); });
    EXPECT_EQ(error.status(), INFGMRES_ERROR_COEFFICIENT);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, join("10 to 20, but is needed at ", mu),
                        error.what());
  }
  EXPECT_EQ(f.value(std::nextafter(20.0, 21.0)), 2.0);

  const Expression held = of_table({10, 20}, {1, 2}, loglog, true);
  expect_close({held.value(-5), held.value(15), held.value(1e9), held.derivative(30)},
               {1, 1.5, 2, 0});
  EXPECT_FALSE(is_finite(held.derivative(10)));
}

TEST(Tables, RefuseRowsThatMakeNoFunction) {
  const auto expect_refusal = [](const std::vector<double> &points,
                                 const std::vector<Complex> &values, const char *cause) {
    const Error error = error_of([&] { return of_table(points, values, loglog); });
    EXPECT_EQ(error.status(), INFGMRES_ERROR_ARGUMENT);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, error.what());
  };
  expect_refusal({1}, {1}, "at least 2 rows");
  expect_refusal({1, 1}, {1, 2}, "1 follows 1 in row 2");
  expect_refusal({1, 3, 2}, {1, 2, 3}, "2 follows 3 in row 3");
  expect_refusal({0, 1}, {1, 2}, "positive points");
  expect_refusal({1, 2}, {1, -2}, "real parts of one sign");
  expect_refusal({1, 2}, {1, 1.0 + 1i}, "imaginary parts of one sign");
}

TEST(ValueFunctions, GetTheirSeriesFromALocalFit) {
  Plain root = [](Complex z) { return std::sqrt(1.0 + z); };
  for (const std::string argument : {"mu", "-0.1*mu", "2i*mu", "mu^2"}) {
    const std::vector<Complex> found = of_values("g(" + argument + ")", root).series(3, 1, 3);
    const std::vector<Complex> exact = Expression("sqrt(1+" + argument + ")", {}).series(3, 1, 3);
    for (std::size_t j = 0; j < found.size(); ++j) {
      EXPECT_LE(std::abs(found[j] - exact[j]), 1e-8) << argument << " " << j;
    }
  }
  Plain square = [](Complex z) { return z * z; };
  expect_close(of_values("g(mu)", square).series(3, 2, 4), {9, 12, 4, 0, 0});
}

TEST(ValueFunctions, AreProbedOnTheRealAxisAndMayEnd) {
  Plain part = [](Complex z) {
    EXPECT_EQ(z.imag(), 0);
    return z.real() >= 1 && z.real() <= 2 ? std::exp(z) : not_a_number;
  };
  const Expression f = of_values("g(mu)", part);
  for (const double mu : {1.0, 1.001, 1.5, 2.0}) {
    EXPECT_LE(std::abs(f.derivative(mu) - std::exp(mu)), 1e-8) << mu;
    EXPECT_LE(std::abs(f.series(mu, 10, 5)[1] - 10 * std::exp(mu)), 1e-7) << mu;
  }
  EXPECT_EQ(error_of([&] { return f.value(3); }).status(), INFGMRES_ERROR_CALLBACK);
}

TEST(ValueFunctions, HaveASeriesButNoDerivativeWhereTheyAreRough) {
  std::vector<Plain> rough{[](Complex z) { return std::abs(z - 1.0); },
                           [](Complex z) { return z + (z.real() > 1 ? 1.0 : 0.0); },
                           [](Complex z) { return z + 1e-3 * std::sin(1e15 * z); },
                           [](Complex z) { return z == 1.0 ? 1 : not_a_number; }};
  for (Plain &function : rough) {
    const Expression f = of_values("g(mu)", function);
    EXPECT_FALSE(is_finite(f.derivative(1)));
    for (const Complex coefficient : f.series(1, 1, 20)) {
      EXPECT_TRUE(is_finite(coefficient));
    }
  }
  EXPECT_LE(std::abs(of_values("g(mu)", rough[0]).derivative(0.999) + 1.0), 1e-9);
}

} // namespace
} // namespace infgmres
