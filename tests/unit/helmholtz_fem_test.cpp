#include <gtest/gtest.h>
#include <helmholtz_fem.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <vector>

namespace {

using std::numbers::pi;
using Fem = std::unique_ptr<helmholtz_fem, decltype(&helmholtz_fem_destroy)>;

Fem create(int dimension, int64_t n) {
  return {helmholtz_fem_create(dimension, n), helmholtz_fem_destroy};
}

bool is_fixed(const Fem &fem, int64_t i) { return fem->offsets[i + 1] - fem->offsets[i] == 1; }

// Negative inside a disc.
double distance_to_discs(const double *x) {
  return std::min(std::hypot(x[0] - 0.3, x[1] - 0.7), std::hypot(x[0] - 0.82, x[1] - 0.25)) - 0.05;
}

// u^T A u
double energy(const Fem &fem, const double *values, const std::vector<double> &u) {
  double sum = 0;
  for (int64_t i = 0; i < fem->n; ++i) {
    for (int64_t entry = fem->offsets[i]; entry < fem->offsets[i + 1]; ++entry) {
      sum += u[i] * values[entry] * u[fem->indices[entry]];
    }
  }
  return sum;
}

double integral(const std::function<double(double)> &f) {
  constexpr int points = 20000;
  double sum = 0;
  for (int k = 0; k < points; ++k) {
    sum += f((k + 0.5) / points) / points;
  }
  return sum;
}

TEST(HelmholtzFem, PicksTheNearestGridAndRefusesNonsense) {
  EXPECT_EQ(create(3, 4000)->n, 16 * 16 * 16);
  EXPECT_EQ(create(3, 1)->n, 27);
  EXPECT_NEAR(create(2, 15000)->n, 15000, 130);
  EXPECT_EQ(create(1, 100), nullptr);
  EXPECT_EQ(create(2, 0), nullptr);
}

TEST(HelmholtzFem, IsExactlySymmetricWithUnitRowsOnTheBoundary) {
  for (const int dimension : {2, 3}) {
    const Fem fem = create(dimension, 3000);
    for (int64_t i = 0; i < fem->n; ++i) {
      const double *x = &fem->coordinates[i * dimension];
      const double gap = dimension == 2 ? distance_to_discs(x) : 1;
      const auto [least, most] = std::minmax_element(x, x + dimension);
      ASSERT_GT(gap, -1e-14);
      ASSERT_EQ(is_fixed(fem, i), gap < 1e-14 || *least == 0 || *most == 1);
      ASSERT_EQ(is_fixed(fem, i), fem->b[i] == 0);
      for (int64_t entry = fem->offsets[i]; entry < fem->offsets[i + 1]; ++entry) {
        const int64_t j = fem->indices[entry];
        const int64_t *mirror =
            std::lower_bound(fem->indices + fem->offsets[j], fem->indices + fem->offsets[j + 1], i);
        ASSERT_EQ(*mirror, i);
        for (int term = 0; term < HELMHOLTZ_TERMS; ++term) {
          const double value = fem->values[term][entry];
          ASSERT_EQ(value, is_fixed(fem, i) ? term == 0 : fem->values[term][mirror - fem->indices]);
        }
      }
    }
  }
}

// u = g(x1) sin(pi x2) sin(pi x3) makes every form an integral in x1 alone.
TEST(HelmholtzFem, MatchesTheIntegralsOnTheCube) {
  const Fem fem = create(3, 48 * 48 * 48);
  const auto g = [](double x) { return x * (1 - x) * (1 - x); };
  const auto slope = [](double x) { return (1 - x) * (1 - 3 * x); };
  std::vector<double> u(fem->n), values(fem->offsets[fem->n]);
  double load = 0;
  for (int64_t i = 0; i < fem->n; ++i) {
    const double *x = &fem->coordinates[3 * i];
    u[i] = g(x[0]) * std::sin(pi * x[1]) * std::sin(pi * x[2]);
    load += u[i] * fem->b[i];
  }
  for (const double mu : {0.0, 1.0, 4.0}) {
    const double exact = integral([&](double x) {
      const double k = 1 + std::min(x, 1 - x) * std::sin(30 * pi * x);
      const double shift = mu * std::pow(1 + mu * k, 2) + std::sin(mu) * std::sin(2 * pi * x);
      return ((shift - 2 * pi * pi) * g(x) * g(x) - slope(x) * slope(x)) / 4;
    });
    helmholtz_fem_matrix(fem.get(), mu, values.data());
    EXPECT_NEAR(energy(fem, values.data(), u) / exact, 1, 0.01) << mu;
  }
  const double exact = integral([&](double x) { return std::exp(-30 * x) * g(x) * 4 / (pi * pi); });
  EXPECT_NEAR(load / exact, 1, 0.04);
}

// u = 0.1^2 - (2 d - 0.1)^2 at a distance d < 0.1 from a disc, so that the moved nodes count.
TEST(HelmholtzFem, MatchesTheIntegralsAroundTheDiscs) {
  const Fem fem = create(2, 90000);
  const auto profile = [](double d) { return std::max(0.0, 4 * d * (0.1 - d)); };
  std::vector<double> u(fem->n);
  for (int64_t i = 0; i < fem->n; ++i) {
    u[i] = profile(distance_to_discs(&fem->coordinates[2 * i]));
  }
  const auto over_rings = [](const std::function<double(double)> &f) {
    return 2 * integral([&](double t) { return 2 * pi * (0.05 + 0.1 * t) * f(0.1 * t) * 0.1; });
  };
  const double stiffness = over_rings([](double d) { return std::pow(0.4 - 8 * d, 2); });
  const double mass = over_rings([&](double d) { return std::pow(profile(d), 2); });
  EXPECT_NEAR(energy(fem, fem->values[0], u) / stiffness, -1, 0.03);
  EXPECT_NEAR(energy(fem, fem->values[1], u) / mass, 1, 0.005);
}

} // namespace
