// Modes and reduced matrices, against closed forms.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

namespace support {
namespace {

constexpr Complex unit(0, 1);

struct Modes {
  explicit Modes(const Solution &solution, double tolerance = 0) {
    infgmres_modes *raw = nullptr;
    status = checked(infgmres_solution_modes(solution, tolerance, &raw));
    handle.reset(raw);
    const std::vector<double> imaginary = values("pole_imag");
    for (const double real : values("pole")) {
      poles.emplace_back(real, imaginary[poles.size()]);
    }
    shapes = Dense(solution.get("rows"), std::ssize(poles));
    checked(infgmres_modes_shapes(raw, 0, shapes.columns, doubles(shapes.values)));
  }

  [[nodiscard]] std::vector<double> values(const char *name) const {
    Index count = 0;
    checked(infgmres_modes_values(handle.get(), name, 0, nullptr, &count));
    std::vector<double> all(count);
    checked(infgmres_modes_values(handle.get(), name, count, all.data(), &count));
    return all;
  }

  int status;
  std::unique_ptr<infgmres_modes, void (*)(infgmres_modes *)> handle{nullptr,
                                                                     infgmres_modes_destroy};
  Vector poles;
  Dense shapes;
};

// Each pole that was found is one of the exact ones, and none of those with from < |pole| < to is
// missing. Both count repeats.
void expect_poles(const Modes &modes, Vector exact, double from, double to, double bound = 1e-7) {
  EXPECT_EQ(modes.status, INFGMRES_OK) << infgmres_last_error();
  for (const Complex pole : modes.poles) {
    ASSERT_FALSE(exact.empty());
    const auto match =
        std::ranges::min_element(exact, {}, [&](Complex z) { return std::abs(z - pole); });
    const bool inside = std::abs(pole) > from && std::abs(pole) < to;
    EXPECT_LT(std::abs(*match - pole), (inside ? bound : 1e-4) * std::abs(pole)) << pole;
    exact.erase(match);
  }
  for (const Complex pole : exact) {
    EXPECT_FALSE(std::abs(pole) > from && std::abs(pole) < to) << pole << " is missing";
  }
}

// pole(k) for each eigenvalue k of the string's stiffness.
Vector string_poles(Index n, const std::function<Complex(double)> &pole) {
  Vector poles;
  const auto cells = static_cast<double>(n + 1);
  for (Index j = 1; j <= n; ++j) {
    const double angle = std::numbers::pi * static_cast<double>(j) / (2 * cells);
    poles.push_back(pole(std::pow(2 * cells * std::sin(angle), 2)));
  }
  return poles;
}

Vector viscous_poles(Index n, double damping) {
  return string_poles(
      n, [=](double k) { return Complex(std::sqrt(k - damping * damping / 4), damping / 2); });
}

Complex fixed_point(Complex z, const std::function<Complex(Complex)> &next) {
  for (int step = 0; step < 200; ++step) {
    z = next(z);
  }
  return z;
}

Solution solved(const Problem &problem, const Vector &band, const std::string &options = "") {
  const Solver solver(problem, options);
  EXPECT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  return solver.solution();
}

TEST(Modes, HaveFrequencyDampingShapeResidualAndShare) {
  const Model model = vibrating_string(200, 0.4);
  const Vector band = linspace(1, 40, 157);
  const Modes modes(solved(model.problem(), band));
  expect_poles(modes, viscous_poles(200, 0.4), 1, 40);
  for (Index j = 0; j < 12; ++j) {
    const Complex pole = modes.poles.at(j);
    EXPECT_DOUBLE_EQ(modes.values("frequency")[j], std::abs(pole));
    EXPECT_NEAR(modes.values("damping_ratio")[j], 0.2 / std::abs(pole), 1e-8);
    EXPECT_NEAR(modes.values("q")[j], std::abs(pole) / 0.4, 1e-3);

    Vector sine(200);
    for (Index i = 0; i < 200; ++i) {
      sine[i] = std::sqrt(2.0 / 201) *
                std::sin(std::numbers::pi * static_cast<double>((i + 1) * (j + 1)) / 201);
    }
    const Vector shape = modes.shapes.column(j);
    EXPECT_NEAR(std::abs(dot(sine, shape).real()), 1, 1e-9);
    const double slope = std::abs(0.4 * unit - 2.0 * pole);
    const double residual = norm(model.a(pole) * shape) / (std::abs(pole) * slope);
    EXPECT_NEAR(modes.values("residual")[j], residual, 0.2 * residual + 1e-10);

    const Complex target = std::round(4 * pole.real()) / 4;
    const double term = std::abs(dot(sine, model.b(target).values) / (target - pole)) / slope;
    EXPECT_NEAR(modes.values("share")[j], term / norm(model.solve(target)), 1e-5);
  }
}

TEST(Modes, DoNotDependOnHowTheBasisWasMade) {
  const Model model = vibrating_string(120, 0.3, 2);
  const Vector band = linspace(1, 30, 120);
  for (const char *options : {"inner=bicgstab", "extraction=minres", "equilibrate=0"}) {
    SCOPED_TRACE(options);
    expect_poles(Modes(solved(model.problem(), band, options)), viscous_poles(120, 0.3), 1, 30);
  }
  expect_poles(Modes(solved(model.matrix_free_problem(), band)), viscous_poles(120, 0.3), 1, 30);
}

TEST(Modes, ComeOnceFromManyBases) {
  const Solution solution =
      solved(vibrating_string(150, 0.3).problem(), linspace(1, 60, 300), "direct=always");
  expect_poles(Modes(solution), viscous_poles(150, 0.3), 1, 60);
  ASSERT_GT(solution.get("pieces"), 5);
  Index rank = 0;
  EXPECT_EQ(
      infgmres_solution_reduced(solution, nullptr, &rank, nullptr, nullptr, nullptr, nullptr, 0),
      INFGMRES_WARNING_RESIDUAL);
  EXPECT_TRUE(message_has("no one basis serves all targets"));
}

TEST(Modes, RepeatAsOftenAsTheyHaveShapes) {
  // Five strings, of which four are the same and one is 1e-5 stiffer.
  constexpr Index n = 30;
  const Dense one = vibrating_string(n).terms[0].matrix;
  Dense stiffness(5 * n, 5 * n);
  Vector exact;
  for (Index copy = 0; copy < 5; ++copy) {
    const Complex factor = Complex(1, 0.02) * (copy == 4 ? 1 + 1e-5 : 1);
    for (Index i = 0; i < n * n; ++i) {
      stiffness(copy * n + i % n, copy * n + i / n) = factor * one.values[i];
    }
    std::ranges::copy(string_poles(n, [=](double k) { return std::sqrt(factor * k); }),
                      std::back_inserter(exact));
  }
  std::mt19937 generator(3);
  const Model model{{constant(stiffness), minus_mu_squared(identity(5 * n))},
                    {constant(random_dense(5 * n, 6, false, generator))}};
  const Modes modes(solved(model.problem(), linspace(1, 14, 100), "direct=never"));
  expect_poles(modes, exact, 1, 14, 1e-8);
  Dense first_three(5 * n, 3);
  std::copy_n(modes.shapes.values.begin(), 15 * n, first_three.values.begin());
  const Vector fourth = modes.shapes.column(3);
  EXPECT_GT(norm(fourth - first_three * least_squares(first_three, fourth)), 0.01);
}

TEST(Modes, OfUndampedProblemsHaveNoMirrorImages) {
  const Vector exact = string_poles(100, [](double k) { return std::sqrt(k); });
  expect_poles(Modes(solved(vibrating_string(100).problem(), linspace(0, 70, 200))), exact, 0, 70);
}

TEST(Modes, WithARootAndATable) {
  const Model string = vibrating_string(100);
  Model root = string;
  root.terms.push_back({"1i*sqrt(mu - 0.5)", {}, identity(100)});
  const auto with_root = [](double k) {
    return fixed_point(1, [=](Complex z) { return std::sqrt(k + unit * std::sqrt(z - 0.5)); });
  };
  expect_poles(Modes(solved(root.problem(), linspace(1, 30, 100))), string_poles(100, with_root), 1,
               30);

  // The loss factor rises to 0.06 at mu = 14, and falls again. The table ends where the band does.
  const Problem problem = Problem::of_size(100);
  const std::vector<double> points{1, 14, 30};
  const std::vector<double> losses{0.008, 0.06, 0.028};
  checked(
      infgmres_problem_define_table(problem, "eta", 3, points.data(), losses.data(), "linear", 0));
  problem.add_term("1 + 1i*eta(mu)", string.terms[0].matrix);
  problem.add_term("-mu^2", identity(100));
  checked(infgmres_problem_set_rhs(problem, 1, doubles(string.loads[0].matrix.values),
                                   INFGMRES_COMPLEX));
  const auto with_table = [](double k) {
    const double slope = k < 14 * 14 ? 0.004 : -0.002;
    return fixed_point(
        1, [=](Complex z) { return std::sqrt(k * (1.0 + unit * (0.06 + slope * (z - 14.0)))); });
  };
  expect_poles(Modes(solved(problem, linspace(1, 30, 100))), string_poles(100, with_table), 1, 30);
}

TEST(Modes, OfADelayOutnumberTheUnknownsAndMayBeUnstable) {
  // s + 5 exp(-s) = 0, where s = log(5 / s) + (2 j + 1) pi i.
  const Model model{{linear(identity(1)), {"5*exp(-mu)", {}, identity(1)}},
                    {constant(identity(1))}};
  Vector exact;
  for (int j = 0; j < 9; ++j) {
    exact.push_back(fixed_point(unit, [=](Complex s) {
      return std::log(5.0 / s) + (2 * j + 1) * std::numbers::pi * unit;
    }));
  }
  const Modes modes(solved(model.problem(), linspace(0, 40.0 * unit, 100)));
  expect_poles(modes, exact, 0, 40);
  EXPECT_NEAR(modes.values("damping_ratio").at(0), -exact[0].real() / std::abs(exact[0]), 1e-9);
  EXPECT_LT(modes.values("damping_ratio").at(0), 0);
}

TEST(Modes, OfDiffusionAreNotTheLumpsOfTheReducedModel) {
  Model model = vibrating_string(300);
  model.terms[1] = {"1i*mu", {}, identity(300)};
  Vector band;
  for (const Complex exponent : linspace(-2, 5, 100)) {
    band.emplace_back(std::pow(10, exponent.real()));
  }
  expect_poles(Modes(solved(model.problem(), band)),
               string_poles(300, [](double k) { return unit * k; }), 0, 100);
}

TEST(Modes, OfSavedOutputs) {
  const Model model = vibrating_string(150, 0.3);
  std::mt19937 generator(5);
  const Dense c = random_dense(150, 2, false, generator);
  const Solver solver(model.problem(), "keep=outputs");
  solver.set_outputs(c);
  ASSERT_EQ(solver.solve(linspace(1, 20, 80)), INFGMRES_OK);
  const std::string path = testing::TempDir() + "modes_of_saved_outputs";
  checked(infgmres_solution_save(solver.solution(), path.c_str()));
  const Modes modes(Solution::load(path));
  std::remove(path.c_str());
  expect_poles(modes, viscous_poles(150, 0.3), 1, 20);
  Vector sine(150);
  for (Index i = 0; i < 150; ++i) {
    sine[i] = std::sqrt(2.0 / 151) * std::sin(std::numbers::pi * static_cast<double>(i + 1) / 151);
  }
  ASSERT_EQ(modes.shapes.rows, 2);
  EXPECT_NEAR(std::abs(modes.shapes(1, 0)), std::abs(dot(c.column(1), sine)), 1e-6);
}

TEST(Modes, AfterIterateLieAroundTheCenter) {
  const Solver solver(vibrating_string(100, 0.3).problem(), "center=10 scale=5");
  ASSERT_EQ(solver.iterate(40), INFGMRES_OK);
  expect_poles(Modes(solver.solution()), viscous_poles(100, 0.3), 5, 15);
}

TEST(Modes, WarnOfAPeakThatIsLeftOut) {
  const Solution rough =
      solved(vibrating_string(300, 0.3).problem(), linspace(1, 60, 200), "error_tolerance=0.05");
  const Modes strict(rough, 1e-12);
  EXPECT_EQ(strict.status, INFGMRES_WARNING_RESIDUAL);
  EXPECT_TRUE(message_has("left out"));
  EXPECT_LT(strict.poles.size(), 19U);
  expect_poles(Modes(rough, 0.05), viscous_poles(300, 0.3), 1, 60, 1e-3);
}

TEST(Modes, RefuseBadArguments) {
  const Solution solution = solved(vibrating_string(40, 0.3).problem(), linspace(1, 8, 30));
  infgmres_modes *raw = nullptr;
  EXPECT_EQ(infgmres_solution_modes(solution, std::nan(""), &raw), INFGMRES_ERROR_ARGUMENT);
  EXPECT_EQ(infgmres_solution_modes(nullptr, 0, &raw), INFGMRES_ERROR_ARGUMENT);
  EXPECT_EQ(raw, nullptr);
  const Modes modes(solution);
  Index count = 0;
  EXPECT_LT(infgmres_modes_values(modes.handle.get(), "frequenzy", 0, nullptr, &count), 0);
  EXPECT_TRUE(message_has("frequency"));
  Vector shape(40);
  EXPECT_EQ(infgmres_modes_shapes(modes.handle.get(), std::ssize(modes.poles), 1, doubles(shape)),
            INFGMRES_ERROR_ARGUMENT);
  EXPECT_EQ(infgmres_modes_shapes(modes.handle.get(), 0, 1, nullptr), INFGMRES_ERROR_ARGUMENT);
}

TEST(Reduced, MatricesGiveTheSolution) {
  Model model = vibrating_string(90, 0.3, 2);
  std::mt19937 generator(4);
  model.terms[0].matrix = model.terms[0].matrix + tridiagonal(90, -30, 0, 30);
  model.loads.push_back(
      {"mu", [](Complex mu) { return mu; }, random_dense(90, 2, true, generator)});
  const Vector band = linspace(1, 12, 45);
  for (const Problem &problem : {model.problem(), model.matrix_free_problem()}) {
    const Solution solution = solved(problem, band, "direct=never");
    const double mu = band[30].real();
    Index rank = 0;
    checked(infgmres_solution_reduced(solution, &mu, &rank, nullptr, nullptr, nullptr, nullptr, 0));
    Vector ends(2);
    Dense matrices(rank * rank, solution.get("terms"));
    Dense loads(rank * 2, solution.get("rhs_terms"));
    Dense basis(90, rank);
    ASSERT_EQ(infgmres_solution_reduced(solution, nullptr, &rank, doubles(ends),
                                        doubles(matrices.values), doubles(loads.values),
                                        doubles(basis.values), 0),
              INFGMRES_OK);
    EXPECT_EQ(ends, (Vector{1, 12}));

    Vector f(3);
    Vector g(2);
    checked(infgmres_solution_coefficients(solution, 1, &mu, doubles(f), doubles(g), 0));
    Dense a(rank, rank);
    Dense b(rank, 2);
    a.values = matrices * f;
    b.values = loads * g;
    EXPECT_LT(relative_error(basis * solve(a, b.column(1)), model.solve(mu, 1)), 1e-6);
  }
}

} // namespace
} // namespace support
