#include "black_box/dense_solver.hpp"
#include "random_numbers.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace infgmres::black_box {
namespace {

constexpr Index dense_rows = 800;

// Two loads, for which x is known: the second has none.
Problem system_for(const std::function<Complex(Index, Index)> &entry, const SmallVector &x) {
  std::vector<Index> offsets{0};
  std::vector<Index> indices;
  SmallVector values;
  SmallVector loads(2 * dense_rows);
  for (Index i = 0; i < dense_rows; ++i) {
    for (Index j = 0; j < dense_rows; ++j) {
      indices.push_back(j);
      values.push_back(entry(i, j));
      loads[i] += values.back() * x[j];
    }
    offsets.push_back(std::ssize(indices));
  }
  Problem problem({dense_rows, 0, dense_rows});
  problem.add_matrix<Index>("1",
                            {dense_rows, offsets.data(), indices.data(),
                             reinterpret_cast<const double *>(values.data()), INFGMRES_COMPLEX});
  problem.set_rhs(2, reinterpret_cast<const double *>(loads.data()), true);
  return problem;
}

void expect_solved(DenseSolver &solver, double mu,
                   const std::function<Complex(Index, Index)> &entry, double bound) {
  SmallVector x;
  for (Index j = 0; j < dense_rows; ++j) {
    x.push_back(std::polar(1.0, mu * std::sqrt(static_cast<double>(j) / dense_rows)));
  }
  const DenseSolver::Solved &solved = solver.solve(system_for(entry, x), mu, 2);
  EXPECT_EQ(solver.find(mu), &solved);
  const double size = euclidean_norm(x);
  add_multiple(-1, solved.x.column(0), x);
  EXPECT_LT(euclidean_norm(x), bound * size) << mu;
  EXPECT_LT(euclidean_norm(solved.correction.all()), bound * size) << mu;
  EXPECT_EQ(euclidean_norm(solved.x.column(1)), 0) << mu;
}

TEST(DenseSolver, OneFactorizationServesAnIntegralEquationWithRowsInAnyUnits) {
  DenseSolver solver;
  for (const double mu : {4.0, 3.0, 5.0, 3.5, 4.5}) {
    const auto entry = [mu](Index i, Index j) {
      const double distance = std::abs(static_cast<double>(i - j)) / dense_rows;
      return (i % 3 == 0 ? 1e9 : 1) * (i == j ? 1 : std::polar(0.5 / dense_rows, mu * distance));
    };
    expect_solved(solver, mu, entry, 1e-12);
  }
  EXPECT_EQ(solver.factorizations(), 1);
}

TEST(DenseSolver, FactorsAgainWhereTheOldFactorsAreOfNoUse) {
  DenseSolver solver;
  for (const int mu : {1, 2}) {
    const Buffer<double> numbers = random_numbers(dense_rows * dense_rows, mu);
    expect_solved(
        solver, mu, [&](Index i, Index j) { return Complex(numbers[i * dense_rows + j]); }, 1e-9);
  }
  EXPECT_EQ(solver.factorizations(), 2);
}

} // namespace
} // namespace infgmres::black_box
