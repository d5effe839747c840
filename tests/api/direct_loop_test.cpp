#include "support/model.hpp"

#include <gtest/gtest.h>

#include <cstdio>

namespace support {
namespace {

// Each pair of neighbors has a material of its own.
Model many_materials(Index n) {
  Model model = vibrating_string(n, 0.3);
  for (Index i = 0; i + 1 < n; ++i) {
    Dense part(n, n);
    part(i, i) = part(i + 1, i + 1) = 1;
    part(i, i + 1) = -0.5;
    const auto tau = static_cast<double>(i + 1);
    model.terms.push_back({"mu/(1+1i*mu*" + std::to_string(i + 1) + ")",
                           [tau](Complex mu) { return mu / (1.0 + Complex(0, tau) * mu); }, part});
  }
  return model;
}

TEST(DirectLoop, TakesOverAtOnceFromTooManyTerms) {
  const Model model = many_materials(100);
  const Vector mu = linspace(1, 12, 20);
  const Solver solver(model.problem());
  ASSERT_EQ(solver.solve(mu), INFGMRES_OK);
  EXPECT_EQ(solver.count("direct_solves"), 20);
  EXPECT_EQ(solver.count("steps"), 20);
  EXPECT_LT(model.worst_error(solver.solution(), {mu[0], mu[7], mu[19]}), 1e-11);
}

TEST(DirectLoop, BuildsSpansWhenValuesBetweenAreAskedFor) {
  const Model model = vibrating_string(40, 0.3);
  Dense c(40, 1);
  c(7, 0) = 1;
  const Vector between{1.01, 4.51, 7.99};
  for (const std::string keep : {"all", "outputs"}) {
    Solution solution;
    {
      const Solver solver(model.problem(), "direct=always keep=" + keep);
      solver.set_outputs(c);
      ASSERT_EQ(solver.solve(linspace(1, 8, 60)), INFGMRES_OK);
      EXPECT_EQ(solver.count("rank"), 0);
      solution = solver.solution();
    }
    const Solution outputs = keep == "all" ? solution.project(c) : solution.outputs();
    const std::string path = testing::TempDir() + "direct_loop.ifg";
    checked(infgmres_solution_save(solution.outputs(), path.c_str()));
    const Solution loaded = Solution::load(path);
    std::remove(path.c_str());
    for (const Complex mu : between) {
      const Complex exact = model.solve(mu)[7];
      for (const Solution *each : {&outputs, &loaded}) {
        const Values values = each->evaluate({mu});
        EXPECT_EQ(values.status, INFGMRES_OK) << keep << mu;
        EXPECT_LT(std::abs(values.x.values[0] / exact - 1.0), 1e-7) << keep << mu;
      }
    }
    EXPECT_EQ(outputs.evaluate({60.0}).status, INFGMRES_WARNING_RESIDUAL) << keep;
  }
}

TEST(DirectLoop, KeepsItsValuesWhenABasisFollows) {
  const Model model = vibrating_string(40, 0.3);
  const Solver solver(model.problem(), "direct=always");
  ASSERT_EQ(solver.solve(linspace(1, 4, 30)), INFGMRES_OK);
  solver.set("direct=never");
  ASSERT_EQ(solver.solve(linspace(20, 24, 30)), INFGMRES_OK);
  EXPECT_LT(model.worst_residual(solver.solution(), {1.0, 2.51, 20.0, 22.01}), 1e-7);
}

TEST(DirectLoop, CountsTheOutputsOfEachValueInItsMemory) {
  const Model model = vibrating_string(30, 0.3, 30);
  const Solver solver(model.problem(), "direct=always keep=outputs max_memory=2000000");
  solver.set_outputs(model.b(0));
  EXPECT_EQ(solver.solve(linspace(1, 8, 200)), INFGMRES_WARNING_MAX_MEMORY);
  // Each holds 900 outputs and their errors.
  EXPECT_GT(solver.count("direct_solves"), 0);
  EXPECT_LT(solver.count("direct_solves") * 900 * 32, 2'000'000);
}

} // namespace
} // namespace support
