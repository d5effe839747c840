// The error formula on a diagonal problem, where every part of it has a closed form.
#include "sweep/check.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace infgmres {
namespace {

// (diag(1 .. n) + i mu) x = 1, with the sum of x for its output.
class Diagonal : public testing::Test {
protected:
  static constexpr Index n = 300;

  static Problem problem() {
    std::vector<Index> places(n + 1);
    std::iota(places.begin(), places.end(), 0);
    std::vector<double> values(places.begin() + 1, places.end());
    const std::vector<double> ones(n, 1);
    Problem made({n, 0, n});
    made.add_matrix<Index>("1", {n, places.data(), places.data(), values.data(), 0});
    made.add_matrix<Index>("1i*mu", {n, places.data(), places.data(), ones.data(), 0});
    made.set_rhs(1, ones.data(), false);
    return made;
  }

  Diagonal() {
    Outputs sum;
    sum.columns.append(builder.space.problem.load(0));
    builder.declare(std::move(sum));
    builder.prepare(SmallVector{center});
    step_at(center, 12);
  }

  void step_at(Complex place, int steps) {
    builder.set_up(place);
    builder.expand_for_solve({place, 100}, SmallVector{0.1 * place, 10.0 * place}, 1);
    for (int step = 0; step < steps; ++step) {
      builder.arnoldi_step(0, 1, {}, 1e-9, false);
    }
  }

  Fit fit(const Piece &piece, Complex mu) {
    return builder.fit(piece, builder.goal(), {&mu, 1}).front();
  }

  // Relative in x, and absolute in the output.
  std::pair<double, double> true_errors(const Fit &fit, Complex mu) {
    SmallVector x(n);
    builder.span().basis.matrix().multiply(fit.y, reinterpret_cast<double *>(x.data()), true,
                                           builder.space.machine.team);
    const double length = euclidean_norm(x);
    for (Index i = 0; i < n; ++i) {
      x[i] -= 1.0 / (static_cast<double>(i + 1) + Complex(0, 1) * mu);
    }
    return {euclidean_norm(x) / length, std::abs(std::accumulate(x.begin(), x.end(), Complex()))};
  }

  const Complex center = 30;
  Builder builder{problem()};
};

TEST_F(Diagonal, EstimatesAreWithinAFewTimesOfTheErrors) {
  for (const Index rank : {4, 8, 12}) {
    for (const Complex mu : {3.0, 10.0, 100.0, 400.0}) {
      const Fit found = fit({0, rank, rank + 4}, mu);
      const auto [of_x, of_output] = true_errors(found, mu);
      EXPECT_NEAR(std::log2(found.accuracy.errors[0].total() / of_x), 0.5, 1.5) << rank << mu;
      if (of_output > 1e-13) {
        EXPECT_NEAR(std::log10(found.accuracy.output_errors[0].total() / of_output), 0.4, 0.7)
            << rank << mu;
      }
    }
  }
}

TEST_F(Diagonal, AnOutputThatIsTheLoadIsSeenToHaveTheSquareOfTheError) {
  const Accuracy accuracy = fit({0, 14, 18}, 100).accuracy;
  const double of_x = accuracy.errors[0].total();
  ASSERT_LT(of_x, 1e-3);
  EXPECT_LT(accuracy.output_errors[0].total() / std::abs(accuracy.outputs(0, 0)), 30 * of_x * of_x);
}

TEST_F(Diagonal, AtTheCenterOnlyTheFloorIsLeft) {
  const Estimate error = fit({0, 12, 16}, center).accuracy.errors[0];
  EXPECT_LT(error.total(), 1e-14);
  EXPECT_GT(error.floor, 1e-17);
}

TEST_F(Diagonal, TheAuditRaisesAnEstimateThatWasTooLowAndNoOther) {
  for (const double understated : {1.0, 1e-3}) {
    TargetTable table(Targets{{1.0}, {}});
    Finding finding;
    finding.shortfall = {0, 0.1, 0, 0};
    table.record(0, finding, true, true);
    builder.archive.anchor(1, builder.archive.add_piece({0, 6, 10, 1, understated}));
    step_at(2, 1);
    audit(builder, table);
    EXPECT_EQ(table.open(), understated < 1 ? 1 : 0);
    EXPECT_NEAR(std::log10(builder.archive.latest_piece()->doubt), 0, 1);
  }
}

} // namespace
} // namespace infgmres
