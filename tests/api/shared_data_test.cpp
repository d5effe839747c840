// The real problems in the folder that INFGMRES_DATA names.
#include "matrix_market/reader.hpp"
#include "support/client.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>

namespace support {
namespace {

std::vector<double> numbers_in(std::string line, char separator) {
  std::ranges::replace(line, separator, ' ');
  std::istringstream words(line);
  return {std::istream_iterator<double>(words), {}};
}

// A case as its arguments.txt describes it.
struct Case {
  explicit Case(const std::string &name)
      : folder(std::getenv("INFGMRES_DATA") + ("/" + name + "/")) {
    const matrix_market::Matrix load = matrix_market::read(folder + "b.mtx");
    problem = Problem::of_size(load.rows);
    b = dense(load);
    checked(infgmres_problem_set_rhs(problem, 1, b.data(), 0));
    std::ifstream arguments(folder + "arguments.txt");
    for (std::string flag, value; arguments >> flag >> value;) {
      if (flag == "--term") {
        const std::size_t colon = value.find(':');
        const matrix_market::Matrix matrix = matrix_market::read(folder + value.substr(0, colon));
        const matrix_market::CompressedRows rows = compressed_rows(matrix);
        checked(infgmres_problem_add_term(problem, value.c_str() + colon + 1, rows.offsets.data(),
                                          rows.indices.data(), rows.values.data(),
                                          matrix.complex ? INFGMRES_COMPLEX : 0));
      } else if (flag == "--mu") {
        const std::vector<double> parts = numbers_in(value, ':');
        band = linspace(parts[0], parts[1], static_cast<Index>(parts[2]));
      } else if (flag == "--tolerance") {
        tolerance = std::stod(value);
        options = "tolerance=" + value;
      }
    }
  }

  // Also holds the reported residuals against the true ones, well above the rounding floor.
  [[nodiscard]] double worst_residual(const Solution &solution, const Vector &mu) const {
    const Values values = solution.evaluate(mu);
    const std::vector<double> truth = problem.residuals(mu, values.x);
    for (std::size_t i = 0; i < truth.size(); ++i) {
      if (truth[i] > (tolerance > 1e-8 ? 1e-4 : 1e-10)) {
        EXPECT_NEAR(values.residuals[i] / truth[i], 1, 0.25) << "at mu = " << mu[i];
      }
    }
    return std::ranges::max(truth);
  }

  std::string folder;
  Problem problem;
  std::vector<double> b;
  Vector band;
  double tolerance = 0;
  std::string options;
};

class SharedData : public testing::Test {
protected:
  void SetUp() override {
    if (std::getenv("INFGMRES_DATA") == nullptr) {
      GTEST_SKIP() << "INFGMRES_DATA is not set";
    }
  }
};

class SharedCase : public SharedData, public testing::WithParamInterface<std::string> {};

TEST_P(SharedCase, MeetsItsToleranceAtAllTargets) {
  const Case given(GetParam());
  const Solver solver(given.problem, given.options + " max_steps=10");
  ASSERT_EQ(solver.solve(given.band), INFGMRES_WARNING_MAX_STEPS);
  EXPECT_GT(given.worst_residual(solver.solution(), given.band), given.tolerance);
  solver.set("max_steps=1000");
  ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(given.worst_residual(solver.solution(), given.band), given.tolerance);
  EXPECT_LE(solver.count("factorizations"), 5);
  const Index steps = std::ranges::count(solver.history("step_kind"), INFGMRES_STEP_ARNOLDI);
  EXPECT_TRUE(std::string(GetParam()) != "paper_helmholtz" || steps <= 20);
}

TEST_P(SharedCase, MeetsItAsAnIntervalAtRandomPoints) {
  const Case given(GetParam());
  const Solver solver(given.problem, given.options);
  solver.set_interval(given.band.front(), given.band.back());
  ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(solver.count("factorizations"), 5);
  std::mt19937 generator(1);
  std::uniform_real_distribution uniform(given.band.front().real(), given.band.back().real());
  Vector points(1000);
  std::ranges::generate(points, [&] { return uniform(generator); });
  EXPECT_LE(given.worst_residual(solver.solution(), points), 2 * given.tolerance);
}

INSTANTIATE_TEST_SUITE_P(All, SharedCase,
                         testing::Values("paper_helmholtz", "gun", "concrete", "utrecht",
                                         "sandwich_beam"),
                         [](const auto &each) { return each.param; });

TEST_F(SharedData, GmresFollowsTheAuthorsHistory) {
  const Case given("paper_helmholtz");
  std::ifstream history(given.folder + "history.csv");
  std::string line;
  std::getline(history, line);
  std::unique_ptr<Solver> solver;
  int compared = 0;
  while (std::getline(history, line)) {
    const std::vector<double> row = numbers_in(line, ','); // mu, scale, steps, residual
    if (row[2] == 1) {
      solver = std::make_unique<Solver>(given.problem, "extraction=gmres center=0 inner=lu");
      checked(infgmres_solver_set_real(*solver, "scale", row[1]));
    }
    ASSERT_EQ(solver->iterate(1), INFGMRES_OK);
    if (row[3] > 1e-9) {
      const Values values = solver->solution().evaluate({row[0]});
      EXPECT_NEAR(given.problem.residuals({row[0]}, values.x)[0] / row[3], 1, 5e-4) << line;
      EXPECT_NEAR(values.residuals[0] / row[3], 1, 5e-4) << line;
      ++compared;
    }
  }
  EXPECT_GT(compared, 100);
}

TEST_F(SharedData, TheBeamStopsAtItsRoundingFloor) {
  const Case given("sandwich_beam");
  const Solver solver(given.problem, "tolerance=1e-12");
  EXPECT_EQ(solver.solve(given.band), INFGMRES_WARNING_ROUNDING_FLOOR);
  EXPECT_TRUE(message_has("rounding floor"));
  EXPECT_LE(solver.count("steps"), 200);
  EXPECT_LE(given.worst_residual(solver.solution(), given.band), given.tolerance);
}

} // namespace
} // namespace support
