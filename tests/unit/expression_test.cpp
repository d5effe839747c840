#include "formula/expression.hpp"

#include "base/limits.hpp"
#include "expression_checks.hpp"

#include <gtest/gtest.h>

#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <numbers>

namespace infgmres {
namespace {

using namespace std::complex_literals;
using std::numbers::pi;

Complex value(const std::string &text, Complex mu) { return Expression(text, {}).value(mu); }

std::vector<Complex> series(const std::string &text, Complex center, double scale, Index order,
                            const Definitions &functions = {}) {
  return Expression(text, functions).series(center, scale, order);
}

Error parse_error(const std::string &text) {
  return error_of([&] { return Expression(text, {}); });
}

std::string repeat(const std::string &text, Index count) {
  std::string result;
  while (count-- > 0) {
    result += text;
  }
  return result;
}

// Checks every coefficient, relative to its own size, against c_j = c_(j-1) ratio(j).
template <class Ratio>
void expect_terms(const std::vector<Complex> &found, Complex first, Ratio ratio) {
  Complex expected = first;
  for (std::size_t j = 0; j < found.size(); expected *= ratio(static_cast<double>(++j))) {
    ASSERT_LE(std::abs(found[j] - expected), 1e-12 * std::abs(expected)) << "coefficient " << j;
  }
}

// The context counts the calls.
int exp_callback(void *context, const double *z, double scale, Index order, double *out) {
  ++*static_cast<int *>(context);
  Complex term = std::exp(Complex(z[0], z[1]));
  for (Index j = 0; j <= order; term *= scale / static_cast<double>(++j)) {
    as<Complex>(out)[j] = term;
  }
  return 0;
}

TEST(Expression, ReadsTheSpellingsOfEachLanguage) {
  // clang-format off
  const std::vector<std::pair<std::string, Complex>> at_three{
      {"1i*mu", 3i}, {"1j*mu", 3i}, {"1J*mu", 3i}, {"1im*mu", 3i}, {"2im*mu", 6i}, {"I*mu", 3i},
      {"i*j*im", -1i}, {"2.5e-1i", 0.25i}, {"1/2i", -0.5i}, {"2i^2", -4}, {"1im^2", -1},
      {"mu**2", 9}, {"mu.^2", 9}, {"2.^mu", 8}, {"mu.*mu./2", 4.5}, {"6./mu", 2},
      {"1d-3", 1e-3}, {"1.D+2", 100}, {".5E1", 5}, {"1.5_dp*MU", 4.5}, {"SQRT(Mu+1)", 2},
      {"\u03bc+\u00b5", 6}, {"\u22122\u03bc", -6}, {"pi", pi}, {"2\u03c0", 2 * pi}, {"PI", pi},
      {"-mu^2", -9}, {"(-mu)^2", 9}, {"2^-mu", 0.125}, {"2^-mu*8", 1}, {"-2^2", -4},
      {"2mu", 6}, {"2mu^2", 18}, {"2(mu+1)^2", 32}, {"2exp(0)", 2}, {"4mu/3", 4},
      {"1-mu-1", -3}, {"12/mu/2", 2}, {"1+2*mu", 7}, {"1--mu", 4}, {"2*-mu", -6}, {"+mu", 3},
      {"(2^mu)^2", 64}, {"2^(mu^2)", 512}, {" \tsqrt ( mu + 1 )\r\n", 2}};
  // clang-format on
  for (const auto &[text, expected] : at_three) {
    EXPECT_EQ(value(text, 3), expected) << text;
  }
}

TEST(Expression, ErrorsNameTheColumnAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "column 1: expected a number"},
      {"mu+", "column 4: expected a number"},
      {"mu*/2", "column 4: expected a number"},
      {"(mu", "column 4: a ')' is missing"},
      {"mu)", "column 3: this ')' has no '('"},
      {"2 mu", "column 3: an operator"},
      {"mu(2)", "column 3: an operator"},
      {"1.2.3", "column 4: an operator"},
      {"\u03bc*\u03c0*sqr(mu)", "column 5: unknown function 'sqr'; did you mean 'sqrt'?"},
      {"besselh(0,1,mu)", "unknown function 'besselh'; write hankel1(n, z) or hankel2(n, z)"},
      {"modulus(mu)", "unknown function 'modulus'; a function or table of your own must be"},
      {"1i*w", "unknown name 'w'; the parameter is called mu"},
      {"2*pi*f", "unknown name 'f'; the parameter is called mu"},
      {"s^2", "unknown name 's'; the parameter is called mu"},
      {"Omega", "unknown name 'Omega'; the parameter is called mu"},
      {"1+1i*eta", "unknown name 'eta'; define it as a constant first"},
      {"max(mu)", "column 7: 'max' takes two arguments"},
      {"max(mu,0,5)", "column 9: unexpected ','"},
      {"sin(mu,2)", "column 7: unexpected ','"},
      {"besselj(mu)", "column 11: 'besselj' takes two arguments"},
      {"besselj(mu,0)", "column 9: the order of 'besselj' comes first"},
      {"hankel1(1i,mu)", "must be a real constant"},
      {"1+nu", "column 3: unknown name 'nu'; did you mean 'mu'?"},
      {"e^mu", "write exp(x)"},
      {"sin mu", "column 5: the function 'sin' needs its argument in parentheses"},
      {"0,5*mu", "column 2: unexpected ','"},
      {"mu\u00b2", "column 3: unexpected character '\u00b2'"},
      {"mu\xff", "in \"mu?\" at column 3: unexpected byte 255"},
      {"1e999", "column 1: the number is outside the range"},
      {"2^mu^2", "column 5: a^b^c is ambiguous"},
      {"2**-mu**2", "column 7: a^b^c is ambiguous"},
      {"1/2mu", "column 3: a/2b is ambiguous"},
      {"1/-2(mu)", "column 4: a/2b is ambiguous"},
      {"mu^2pi", "column 4: a^2b is ambiguous"},
      {"2im^2", "column 4: 2im^a is ambiguous"}};
  for (const auto &[text, expected] : cases) {
    const Error error = parse_error(text);
    EXPECT_EQ(error.status(), INFGMRES_ERROR_EXPRESSION) << text;
    EXPECT_PRED_FORMAT2(testing::IsSubstring, expected, error.what());
  }
}

TEST(Expression, WorksUpToTheLimitsAndRefusesMore) {
  const auto nested = [](Index depth) { return repeat("1+(", depth) + "mu" + repeat(")", depth); };
  const Index depth = limits::expression_nesting;
  EXPECT_EQ(value(nested(depth), 1), depth + 1.0);
  EXPECT_EQ(series(nested(depth), 1, 2, 1), (std::vector<Complex>{depth + 1.0, 2}));
  EXPECT_EQ(parse_error(nested(depth + 1)).status(), INFGMRES_ERROR_LIMIT);

  const Index length = limits::expression_length;
  EXPECT_EQ(value(repeat("+1", length / 2), 0), length / 2.0);
  EXPECT_EQ(value(repeat("-", length - 2) + "mu", 3), 3.0);
  EXPECT_EQ(parse_error(repeat("+1", length / 2) + " ").status(), INFGMRES_ERROR_LIMIT);
  EXPECT_LT(std::string(parse_error(repeat("+1", 9999) + "?").what()).size(), 200);
}

TEST(Expression, IgnoresADecimalCommaLocale) {
  std::string folder = testing::TempDir() + "locale-XXXXXX";
  ASSERT_NE(mkdtemp(folder.data()), nullptr);
  std::ofstream(folder + "/source")
      << "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n";
  // localedef reports the missing categories as a failure, and still writes this one.
  std::ignore = std::system(
      ("cd '" + folder + "' && localedef -c -i ./source ./comma >/dev/null 2>&1").c_str());
  setenv("LOCPATH", folder.c_str(), 1);
  const bool available = std::setlocale(LC_NUMERIC, "comma") != nullptr;
  const double by_the_c_library = std::strtod("1.5", nullptr);
  const Complex found = value("1.5*mu+2.5d-1", 2);
  std::setlocale(LC_NUMERIC, "C");
  unsetenv("LOCPATH");
  std::filesystem::remove_all(folder);
  if (!available) {
    GTEST_SKIP() << "localedef cannot build a locale here";
  }
  EXPECT_EQ(by_the_c_library, 1);
  EXPECT_EQ(found, 3.25);
}

TEST(Expression, IntegerPowersAreExactAtZero) {
  for (const int power : {0, 1, 2, 7, 300}) {
    std::vector<Complex> expected(302);
    expected[power] = std::ldexp(1, power);
    EXPECT_EQ(series(join("mu^", power), 0, 2, 301), expected);
  }
  EXPECT_EQ(series("mu^(1+1)", 0, 1, 2), (std::vector<Complex>{0, 0, 1}));
  EXPECT_EQ(series("mu^1e15", 0, 1, 2), (std::vector<Complex>{0, 0, 0}));
  EXPECT_EQ(series("(-2)^3", 0, 1, 1), (std::vector<Complex>{-8, 0}));
  EXPECT_EQ(value("mu^0", 0), 1.0);
  EXPECT_EQ(value("mu^301", -1), -1.0);
  EXPECT_EQ(value("mu^-3", 2i), 0.125i);
}

TEST(Expression, SingularPointsHaveNoSeries) {
  for (const char *text : {"sqrt(mu)", "mu^0.675", "(1i*mu)^0.675", "sqrt(mu^2)", "mu^(1+1i)"}) {
    EXPECT_EQ(value(text, 0), 0.0) << text;
    EXPECT_EQ(series(text, 0, 1, 0), std::vector<Complex>{0}) << text;
    EXPECT_FALSE(is_finite(series(text, 0, 1, 1)[1])) << text;
  }
  for (const char *text : {"1/mu", "log(mu)", "mu^-2", "mu*(1/mu)", "sin(mu)/mu", "mu^1i"}) {
    EXPECT_FALSE(is_finite(value(text, 0))) << text;
    EXPECT_FALSE(is_finite(series(text, 0, 1, 3)[0])) << text;
  }
  EXPECT_EQ(series("mu+sqrt(0)+0^0.5+0^mu", 1, 1, 2), (std::vector<Complex>{1, 1, 0}));
}

TEST(Expression, TakesPrincipalBranchesWhateverTheSignOfZero) {
  for (const Complex mu : {Complex(-4, 0.0), Complex(-4, -0.0)}) {
    EXPECT_EQ(value("sqrt(mu)", mu), 2i);
    EXPECT_EQ(value("sqrt(-(-mu*mu)/mu)", mu), 2i);
    EXPECT_EQ(value("mu^1.5", mu), -8i);
    EXPECT_EQ(value("log(mu)", mu), Complex(std::log(4), pi));
    expect_close({value("mu^0.25", mu)}, {1.0 + 1i});
    expect_close({value("mu^1i", mu)}, {std::polar(std::exp(-pi), std::log(4))});
    EXPECT_EQ(series("sqrt(mu)", mu, 1, 1), (std::vector<Complex>{2i, -0.25i}));
  }
  EXPECT_EQ(value("sqrt(-4)", 0), 2i);
  EXPECT_LT(value("sqrt(mu)", {-4, -1e-300}).imag(), 0);
}

TEST(Expression, RealResultsAreExactlyReal) {
  for (const char *text : {"1i*sqrt(mu^2-1)", "1i*(mu-1)^0.5", "(mu-1)^-3", "cosh(1i*mu)",
                           "1i*tan(1i*mu)", "tan(mu)*log(mu)/mu^mu", "1i/sqrt(-mu)"}) {
    for (const Complex coefficient : series(text, 0.5, 0.25, 40)) {
      ASSERT_EQ(coefficient.imag(), 0) << text;
      ASSERT_NE(coefficient.real(), 0) << text;
    }
  }
}

TEST(Expression, MatchesClosedFormsToHighOrder) {
  EXPECT_EQ(series("1/(1-mu)", 0, 1, 300), std::vector<Complex>(301, 1));
  expect_terms(series("exp(-2*mu)", 1i, 50, 300), std::exp(-2i), [](double j) { return -100 / j; });
  expect_terms(series("2^mu", 3, 100, 300), 8, [](double j) { return 100 * std::log(2) / j; });
  for (const Complex p : {Complex(300), Complex(-20), Complex(0.675), Complex(0.5, 2)}) {
    expect_terms(series(join("mu^(", p, ")"), 2, 1.5, 300), std::pow(Complex(2), p),
                 [&](double j) { return 0.75 * (p - j + 1.0) / j; });
  }
  expect_terms(series("log(mu)", 2, 1, 300), std::log(2),
               [](double j) { return j == 1 ? 0.5 / std::log(2) : -0.5 * (j - 1) / j; });
}

TEST(Expression, MatchesCauchyIntegrals) {
  const std::vector<std::pair<std::string, Complex (*)(Complex)>> cases{
      {"exp(#)", [](Complex z) { return std::exp(z); }},
      {"log(#)", [](Complex z) { return std::log(z); }},
      {"sqrt(#)", [](Complex z) { return std::sqrt(z); }},
      {"sin(#)", [](Complex z) { return std::sin(z); }},
      {"cos(#)", [](Complex z) { return std::cos(z); }},
      {"tan(#)", [](Complex z) { return std::tan(z); }},
      {"sinh(#)", [](Complex z) { return std::sinh(z); }},
      {"cosh(#)", [](Complex z) { return std::cosh(z); }},
      {"tanh(#)", [](Complex z) { return std::tanh(z); }},
      {"(#)^5", [](Complex z) { return std::pow(z, 5); }},
      {"(#)^-2.5", [](Complex z) { return std::pow(z, -2.5); }},
      {"(#)^(1-2i)", [](Complex z) { return std::pow(z, 1.0 - 2i); }},
      {"(#)^(#)", [](Complex z) { return std::pow(z, z); }},
      {"user(#)", [](Complex z) { return std::exp(z); }}};
  int calls = 0;
  const Definitions functions{{"user", SeriesCallback{exp_callback, &calls}}};
  for (const auto &test : cases) {
    std::string text = test.first;
    while (text.find('#') != std::string::npos) {
      text.replace(text.find('#'), 1, "(1+mu^2)/(3-mu)");
    }
    SCOPED_TRACE(text);
    const auto f = [&](Complex mu) { return test.second((1.0 + mu * mu) / (3.0 - mu)); };
    for (const Complex center : {Complex(0.7), Complex(0.6, -0.2)}) {
      expect_close(series(text, center, 0.4, 25, functions), cauchy_series(f, center, 0.4, 25));
      expect_close({Expression(text, functions).value(center)}, {f(center)});
    }
  }
}

TEST(Expression, TangentsKeepTheirTinySlopesFarOut) {
  // tanh(z) = 1 - 2 exp(-2z) to all digits here.
  for (const double far : {30.0, 320.0}) {
    const auto ratio = [&](double j) { return j == 1 ? 4 * std::exp(-2 * far) : -2 / j; };
    expect_terms(series("tanh(mu)", far, 1, 10), 1, ratio);
    expect_terms(series("tan(1i*mu)", far, 1, 10), 1i, ratio);
  }
  EXPECT_EQ(series("tanh(mu)", {-1e4, 1}, 1, 2), (std::vector<Complex>{-1, 0, 0}));
  const double slope = std::pow(std::cos(1e15), -2);
  expect_close(series("tan(mu)", 1e15, 1, 1), {std::tan(1e15), slope});
}

TEST(Expression, ComposesUserFunctionsWithOneCall) {
  int calls = 0;
  const Definitions functions{{"J", SeriesCallback{exp_callback, &calls}}};
  expect_terms(series("J(1-2i*mu)", 0, 50, 300, functions), std::exp(1),
               [](double j) { return -100i / j; });
  EXPECT_EQ(calls, 1);
  for (const std::string argument : {"-mu", "mu^3", "(mu+1e-200)^2", "2", "0*mu", "J(mu)"}) {
    SCOPED_TRACE(argument);
    expect_close(series("J(" + argument + ")", 0, 1, 30, functions),
                 series("exp(" + argument + ")", 0, 1, 30, functions));
  }
  EXPECT_FALSE(is_finite(series("J(sqrt(mu))", 0, 1, 2, functions)[1]));
  EXPECT_FALSE(is_finite(Expression("J(1/mu)", functions).value(0)));
  EXPECT_TRUE(Expression("J(mu)", functions).calls_user_function());
  EXPECT_FALSE(Expression("exp(mu)", functions).calls_user_function());
}

TEST(Expression, ReportsFailingCallbacks) {
  int calls = 0;
  const Definitions functions{
      {"grows", SeriesCallback{exp_callback, &calls}},
      {"fails", SeriesCallback{[](void *, const double *, double, Index, double *) { return 7; }}}};
  for (const char *text : {"grows(1000*mu)", "fails(mu)"}) {
    const Expression f(text, functions);
    EXPECT_EQ(error_of([&] { return f.value(1); }).status(), INFGMRES_ERROR_CALLBACK);
    EXPECT_EQ(error_of([&] { return f.series(1, 1, 4); }).status(), INFGMRES_ERROR_CALLBACK);
  }
}

TEST(Expression, FunctionNamesMustBeNewIdentifiers) {
  const Definitions defined{{"hankel", SeriesCallback{}}};
  for (const char *name : {"", "2f", "a b", "mu", "Sin", "I", "hankel", "\u03bd"}) {
    EXPECT_EQ(error_of([&] { check_new_name(name, defined); }).status(), INFGMRES_ERROR_ARGUMENT)
        << name;
  }
  EXPECT_NO_THROW(check_new_name("J", defined));
  EXPECT_NO_THROW(check_new_name("hankel_2", defined));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "did you mean 'hankel'",
                      error_of([&] { return Expression("hankl(mu)", defined); }).what());
}

} // namespace
} // namespace infgmres
