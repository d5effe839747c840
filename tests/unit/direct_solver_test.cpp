// The choice of a direct method, its scaling and its fallbacks.
#include "direct_models.hpp"

namespace infgmres::model {
namespace {

using enum DirectMethod;

struct Direct {
  explicit Direct(DirectMethod wish = automatic, Ordering ordering = Ordering::automatic)
      : solver(wish, ordering, team) {}

  double factor(const Matrix &matrix) { return solver.factor(compressed(matrix)); }

  std::vector<Vector> solve(const std::vector<Vector> &b) {
    return solved(b, true, [&](double *x, Index count) { solver.solve(x, x, count, true); });
  }

  // Returns the method, after comparing solutions with it and its transpose with dense ones.
  DirectMethod check(const Matrix &matrix) {
    EXPECT_GT(factor(matrix), 0);
    Random random(1, true);
    std::vector<Vector> b(3);
    std::ranges::generate(b, [&] { return random.numbers(std::ssize(matrix)); });
    const std::vector<Vector> x = solve(b);
    const std::vector<Vector> w = solved(
        b, true, [&](double *y, Index count) { solver.solve_transposed(y, y, count, true); });
    for (int j = 0; j < 3; ++j) {
      EXPECT_LE(relative_distance(x[j], dense_solve(matrix, b[j])), 1e-10);
    }
    EXPECT_LE(relative_distance(w[2], dense_solve(transpose_of(matrix), b[2])), 1e-10);
    return solver.method();
  }

  // The larger backward error of a solve with the matrix and of one with its transpose.
  double backward_errors(const Matrix &matrix) {
    EXPECT_GT(factor(matrix), 0);
    const Vector b = Random(1, true).numbers(std::ssize(matrix));
    const Vector w =
        solved({b}, true, [&](double *y, Index) { solver.solve_transposed(y, y, 1, true); })[0];
    return std::max(backward_error(matrix, solve({b})[0], b),
                    backward_error(transpose_of(matrix), w, b));
  }

  Team team{2};
  DirectSolver solver;
};

Vector signs_from(Index first_negative, Index n) {
  Vector signs(n, 1);
  std::fill(signs.begin() + first_negative, signs.end(), -1);
  return signs;
}

Matrix hermitian(double shift) {
  Matrix matrix = laplacian(12, shift);
  for (int i = 1; i < 144; i += 12) {
    matrix[i][i - 1] = std::conj(matrix[i - 1][i] = {-0.8, 0.6});
  }
  return matrix;
}

TEST(DirectSolver, ChoosesTheMethodFromTheEntries) {
  for (const Ordering ordering : {Ordering::amd, Ordering::metis}) {
    // One pattern, so one solver.
    Direct direct(automatic, ordering);
    EXPECT_EQ(direct.check(laplacian(12)), cholesky);
    EXPECT_EQ(direct.check(laplacian(12, -1.3)), ldlt);
    EXPECT_EQ(direct.check(convection(12, 3)), lu);
    EXPECT_EQ(direct.check(laplacian(12, {-1.3, 0.1})), ldlt);
    EXPECT_TRUE(direct.solver.complex());
    EXPECT_EQ(direct.check(hermitian(0)), cholesky);
    EXPECT_EQ(direct.check(hermitian(-1.3)), lu);
    EXPECT_EQ(direct.check(scaled(laplacian(12), -1)), cholesky);
    EXPECT_FALSE(direct.solver.complex());
  }
}

TEST(DirectSolver, FollowsTheWishWhereItCan) {
  EXPECT_EQ(Direct(lu).check(laplacian(12)), lu);
  EXPECT_EQ(Direct(ldlt).check(laplacian(12)), ldlt);
  EXPECT_EQ(Direct(ldlt).check(convection(12, 3)), lu);
  EXPECT_EQ(Direct(cholesky).check(laplacian(12)), cholesky);
  EXPECT_EQ(Direct(cholesky).check(laplacian(12, -1.3)), lu);
}

TEST(DirectSolver, TakesLuOnceWhenDistrusted) {
  Direct direct;
  EXPECT_EQ(direct.check(laplacian(12, -1.3)), ldlt);
  direct.solver.distrust();
  EXPECT_EQ(direct.check(laplacian(12, -1.3)), lu);
  EXPECT_EQ(direct.check(laplacian(12, -1.3)), ldlt);
  direct.solver.distrust();
  for (const bool multifrontal : {false, true}) {
    EXPECT_EQ(direct.check(convection(12, 3)), lu);
    EXPECT_EQ(direct.solver.multifrontal(), multifrontal);
  }
}

TEST(DirectSolver, IsAsStableAsUmfpackOnUnsymmetricMatrices) {
  double log_ratios = 0;
  constexpr int cases = 24;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed, seed % 2 == 0);
    const Matrix matrix = seed % 3 == 0   ? with_ties(convection(8 + seed, 20 * seed + 3), 0)
                          : seed % 3 == 1 ? with_ties(random_unsymmetric(15 * seed, 2, random), 0)
                                          : random_unsymmetric(20 * seed, 3, random);
    Direct own, umfpack(lu);
    const double error = own.backward_errors(matrix);
    log_ratios += std::log(error / umfpack.backward_errors(matrix));
    EXPECT_LE(error, 2e-14) << seed;
    EXPECT_TRUE(own.solver.multifrontal()) << seed;
    EXPECT_FALSE(umfpack.solver.multifrontal());
  }
  EXPECT_LE(std::exp(log_ratios / cases), 1);
}

TEST(DirectSolver, PutsRowsBackInOrderAndLeavesOneWayPatternsToUmfpack) {
  const Matrix ordered = convection(20, 3);
  Matrix shuffled(400), one_way(400);
  for (int i = 0; i < 400; ++i) {
    shuffled[(37 * i + 5) % 400] = ordered[i];
    one_way[i] = {ordered[i].begin(), ordered[i].upper_bound(i)};
  }
  Direct plain, direct, triangular;
  ASSERT_GT(plain.factor(ordered), 0);
  for (const Complex factor : {Complex(1), Complex(0, 3)}) {
    EXPECT_LE(direct.backward_errors(scaled(shuffled, factor)), 1e-15);
    EXPECT_TRUE(direct.solver.multifrontal());
    EXPECT_EQ(direct.solver.cost().factor_flops,
              plain.solver.cost().factor_flops * (direct.solver.complex() ? 4 : 1));
  }
  EXPECT_LE(triangular.backward_errors(one_way), 1e-15);
  EXPECT_FALSE(triangular.solver.multifrontal());
}

TEST(DirectSolver, LeavesToUmfpackWhatWouldFillTheFronts) {
  const Matrix k = convection(40, 3);
  constexpr int n = 1600;
  Matrix bordered = k, first_order(2 * n);
  bordered.push_back({{n, 1}});
  for (int i = 0; i < n; ++i) {
    bordered[i][n] = bordered[n][i] = 1e4 + i;
    first_order[i] = {{i, Complex(0, 300)}, {n + i, -1}};
    for (const auto &[j, value] : k[i]) {
      first_order[n + i][j] = 1e6 * value;
      first_order[n + i][n + j] = (i == j ? Complex(0, 300) : 0) + 0.1 * value;
    }
  }
  for (const Matrix &matrix : {bordered, first_order}) {
    Direct direct, umfpack(lu);
    EXPECT_LE(direct.backward_errors(matrix), 1e-12);
    ASSERT_GT(umfpack.factor(matrix), 0);
    EXPECT_LE(direct.solver.cost().factor_flops, 2 * umfpack.solver.cost().factor_flops);
  }
}

TEST(DirectSolver, FactorsANearlyDenseMatrixAsOneFront) {
  constexpr int n = 150;
  Random random(7, true);
  Matrix matrix(n);
  for (int k = 0; k < n * n; ++k) {
    if (random.below(10) > 0) {
      matrix[k / n][k % n] = random.number();
    }
  }
  Direct direct;
  EXPECT_LE(direct.backward_errors(matrix), 5e-15);
  EXPECT_TRUE(direct.solver.multifrontal());
  EXPECT_DOUBLE_EQ(direct.solver.cost().factor_flops, 8.0 * n * n * n / 3);
  EXPECT_LE(direct.solver.bytes(), 1.2 * 16 * n * n);
}

TEST(DirectSolver, ForgivesRoundingButNoRealAsymmetry) {
  Random random(2);
  Matrix matrix = with_ties(laplacian(12, {-1.3, 0.1}), 0);
  for (auto &row : matrix) {
    for (auto &[column, value] : row) {
      value *= 1 + 4 * epsilon * random.real();
    }
  }
  EXPECT_EQ(Direct().check(matrix), ldlt);
  matrix[3][100] = 1e-17; // without a mirror image
  EXPECT_EQ(Direct().check(matrix), ldlt);
  matrix[3][100] = 1e-11;
  EXPECT_EQ(Direct().check(matrix), lu);
  matrix[3].erase(100);
  matrix[100][101] *= 1 + 1e-11;
  EXPECT_EQ(Direct().check(matrix), lu);
}

TEST(DirectSolver, FindsSymmetryBehindSignsAndDirichletRows) {
  const Matrix tied = with_ties(laplacian(12, {0, 0.1}), 0);
  const Index n = std::ssize(tied);
  EXPECT_EQ(Direct().check(rescaled(tied, signs_from(144, n), Vector(n, 1))), ldlt);
  EXPECT_EQ(Direct().check(rescaled(laplacian(12), signs_from(50, 144), Vector(144, 1))), cholesky);
  for (const double diagonal : {1.0, -3.0, 1e30}) {
    Matrix replaced = laplacian(12);
    for (int i = 0; i < 12; ++i) {
      replaced[i] = {{i, diagonal}};
    }
    EXPECT_EQ(Direct().check(replaced), cholesky);
  }
}

TEST(DirectSolver, KeepsTheValueThatAPenaltyOfEitherSignSets) {
  for (const double penalty : {1e30, -1e30}) {
    Matrix matrix = laplacian(12);
    for (int i = 0; i < 144; i += 7) {
      matrix[i][i] = penalty;
    }
    Direct direct;
    ASSERT_GT(direct.factor(matrix), 1e-3);
    const Vector x = Random(3).numbers(144);
    EXPECT_LE(relative_distance(direct.solve({product(matrix, x)})[0], x), 1e-13);
  }
}

TEST(DirectSolver, SolvesSaddlePointsWithoutLu) {
  // A tiny diagonal looks like a good pivot once it is scaled, and would swamp its neighbors.
  for (const double diagonal : {0.0, -1e-30, -1e-14, 1e-9, -1.0}) {
    EXPECT_EQ(Direct().check(with_ties(laplacian(12), diagonal)), ldlt) << diagonal;
  }
  Matrix no_diagonal(288);
  const Matrix block = convection(12, 3);
  for (int i = 0; i < 144; ++i) {
    for (const auto &[j, value] : block[i]) {
      no_diagonal[i][144 + j] = no_diagonal[144 + j][i] = value;
    }
  }
  EXPECT_EQ(Direct().check(no_diagonal), ldlt);
}

TEST(DirectSolver, IgnoresUnitsOverTwentyDecades) {
  Random random(4);
  for (const Matrix &matrix : {laplacian(30), with_ties(laplacian(30, {-0.3, 0.01}), 0),
                               with_ties(convection(30, 3), 0)}) {
    const Index n = std::ssize(matrix);
    Vector rows(n), columns(n);
    for (Index i = 0; i < n; ++i) {
      rows[i] = std::pow(10, 10 * random.real());
      columns[i] = std::pow(10, 10 * random.real());
    }
    for (const bool alike : {true, false}) {
      const Vector &units = alike ? rows : columns;
      Direct plain(alike ? automatic : lu), direct;
      const double pivot_ratio = plain.factor(matrix);
      EXPECT_NEAR(std::log10(direct.factor(rescaled(matrix, rows, units)) / pivot_ratio), 0, 3);
      EXPECT_EQ(direct.solver.method(), plain.solver.method());
      const Vector exact = random.numbers(n);
      Vector b = product(matrix, exact);
      std::ranges::transform(b, rows, b.begin(), std::multiplies());
      Vector x = direct.solve({b})[0];
      std::ranges::transform(x, units, x.begin(), std::multiplies());
      EXPECT_LE(relative_distance(x, exact), 1e-10) << n << " " << alike;
    }
  }
}

TEST(DirectSolver, WorksAtTheEndsOfTheRangeOfNumbers) {
  for (const double size : {1e-290, 1e290}) {
    for (const Matrix &matrix : {with_ties(laplacian(12, {-1.3, 0.1}), 0), convection(12, 3)}) {
      Direct direct;
      ASSERT_GT(direct.factor(scaled(matrix, size)), 1e-6);
      const Vector x = Random(5).numbers(std::ssize(matrix));
      EXPECT_LE(relative_distance(direct.solve({product(scaled(matrix, size), x)})[0], x), 1e-11);
    }
  }
}

TEST(DirectSolver, ReportsSingularMatricesAndGoesOn) {
  const Matrix floating = grid(12, [](double x, double y, int, int) {
    return std::min({x, y, 1 - x, 1 - y}) > 1e-9 ? 1 : 0;
  });
  for (const DirectMethod wish : {automatic, cholesky, lu}) {
    Direct direct(wish);
    EXPECT_LE(direct.factor(floating), 1e-13);
    EXPECT_EQ(direct.factor(scaled(floating, 0)), 0);
    EXPECT_EQ(direct.solver.bytes(), 0);
    direct.check(laplacian(12));
    EXPECT_EQ(Direct(wish).factor(Matrix(3)), 0);
    EXPECT_EQ(Direct(wish).factor({{{0, 1}, {1, 1}}, {{0, 1}, {1, 1}}}), 0);
    EXPECT_EQ(Direct(wish).factor({{{2, 1}}, {{2, 1}}, {{0, 1}, {1, 1}}}), 0);
  }
}

TEST(DirectSolver, SolvesTinyAndArbitraryMatrices) {
  EXPECT_EQ(Direct().check({{{0, -2}}}), cholesky);
  EXPECT_EQ(Direct().check({{{1, 3}}, {{0, 3}}}), ldlt);
  for (int n = 2; n < 120; n += 1 + n / 4) {
    Random random(n, n % 2 == 0);
    Matrix matrix = random_symmetric(n, 2, random);
    EXPECT_NE(Direct().check(matrix), lu) << n;
    for (auto &row : matrix) {
      row[random.below(n)] = random.number();
    }
    std::rotate(matrix.begin(), matrix.begin() + 1, matrix.end());
    Direct(automatic, n % 3 == 0 ? Ordering::metis : Ordering::amd).check(matrix);
  }
}

void check_memory_and_change_of_team(const Matrix &matrix) {
  Direct direct;
  const FactorCost rough = direct.solver.rough_cost(compressed(matrix));
  direct.solver.analyze(compressed(matrix));
  const FactorCost cost = direct.solver.cost();
  EXPECT_NEAR(std::log2(rough.factor_flops / cost.factor_flops), 0, 1);
  ASSERT_GT(direct.factor(matrix), 0);
  EXPECT_NEAR(direct.solver.bytes() / cost.bytes, 1, 0.15);
  const Vector b = Random(6).numbers(std::ssize(matrix));
  const Vector x = direct.solve({b})[0];
  EXPECT_LE(backward_error(matrix, x, b), 1e-14);
  for (const int threads : {1, 4}) {
    direct.team.resize(threads);
    EXPECT_LE(relative_distance(direct.solve({b})[0], x), 1e-13);
    ASSERT_GT(direct.factor(matrix), 0);
  }
  direct.solver.release_factors();
  EXPECT_EQ(direct.solver.bytes(), 0);
}

TEST(DirectSolver, PredictsItsMemoryAndOutlivesAChangeOfTeam) {
  Matrix matrix = cube(14, {-0.5, 0.1});
  check_memory_and_change_of_team(matrix);
  matrix[0][1] *= 2;
  check_memory_and_change_of_team(matrix);
}

} // namespace
} // namespace infgmres::model
