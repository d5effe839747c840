// The option derivative, against A x' = b' - A' x solved densely.
#include "folder.hpp"
#include "support/model.hpp"

#include <numbers>

namespace support {
namespace {

using DerivativeOption = InFolder;

// For A = K + i mu damping I - mu^2 I.
Vector slope_of_string(const Model &model, double damping, Complex mu, Index column) {
  const Dense minus_slope = (2.0 * mu - Complex(0, damping)) * identity(model.size());
  return solve(model.a(mu), minus_slope * model.solve(mu, column));
}

TEST_F(DerivativeOption, MeetsTheToleranceWithEachMethod) {
  const Model model = vibrating_string(150, 0.05, 2);
  const Vector mu = linspace(1, 30, 25);
  for (const char *options : {"direct=never", "direct=always", "inner=bicgstab direct=never"}) {
    SCOPED_TRACE(options);
    const Solver solver(model.problem(), std::string("error_tolerance=1e-3 ") + options);
    ASSERT_EQ(solver.solve(mu), INFGMRES_OK);
    solver.set("derivative=1");
    ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
    const Values slopes = solver.solution().derivative(mu);
    EXPECT_EQ(slopes.status, INFGMRES_OK) << infgmres_last_error();
    for (Index i = 0; i < slopes.x.columns; i += 7) {
      EXPECT_LT(relative_error(slopes.x.column(i), slope_of_string(model, 0.05, mu[i / 2], i % 2)),
                1e-3);
    }
  }
}

// The far end of a ladder of 30 RC sections, which falls to 1e-45 of the near one.
TEST_F(DerivativeOption, HoldsInAStopBandAndInAFile) {
  constexpr Index n = 30;
  Dense load(n, 1);
  Dense probe(n, 1);
  load(0, 0) = probe(n - 1, 0) = 1;
  const Model model{{constant(tridiagonal(n, -1, 2, -1)),
                     {"1i*mu", [](Complex mu) { return Complex(0, 1) * mu; }, identity(n)}},
                    {constant(load)}};
  // The output is 1 / det A.
  const auto exact = [](Complex mu) {
    Complex value = 1;
    Complex sum = 0;
    for (Index k = 1; k <= n; ++k) {
      const Complex factor =
          Complex(0, 1) * mu + (2 - 2 * std::cos(std::numbers::pi * k / (n + 1)));
      value /= factor;
      sum -= Complex(0, 1) / factor;
    }
    return value * sum;
  };
  const Vector mu = linspace(0.01, 30, 40);
  for (const std::string keep : {"all", "outputs"}) {
    const Solver solver(model.problem(), "error_tolerance=1e-5 derivative=1 keep=" + keep);
    solver.set_outputs(probe);
    ASSERT_EQ(solver.solve(mu), INFGMRES_OK) << infgmres_last_error();
    checked(infgmres_solution_save(solver.solution(), file("x").c_str()));
    const Values slopes = Solution::load(file("x")).outputs().derivative(mu);
    EXPECT_EQ(slopes.status, INFGMRES_OK) << infgmres_last_error();
    for (Index i = 0; i < std::ssize(mu); ++i) {
      EXPECT_LT(relative_error(slopes.x.column(i), {exact(mu[i])}), 1e-5) << mu[i];
    }
  }
}

} // namespace
} // namespace support
