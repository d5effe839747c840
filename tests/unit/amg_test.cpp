#include "inner/iterative/amg/amg.hpp"

#include "base/error.hpp"
#include "model_matrices.hpp"

#include <numeric>

namespace infgmres::model {
namespace {

Result multigrid(const System &system, double tolerance, int threads = 2, Index most = 1000) {
  Team team(threads);
  return solve(*make_amg(compressed(system.matrix), most, team), system, tolerance);
}

void expect_solved(const Matrix &matrix, Index most_iterations, int threads = 2) {
  const Result result = multigrid(System(matrix), 1e-10, threads);
  EXPECT_LE(result.residual, 1e-10);
  EXPECT_LE(result.error, 1e-6);
  EXPECT_LE(result.iterations, most_iterations);
}

TEST(Amg, SolvesHelmholtzWithItsDirichletRows) {
  for (const int dimension : {2, 3}) {
    expect_solved(helmholtz(dimension, 8000, 0), 22);
    expect_solved(helmholtz(dimension, 8000, 1.25), 22, 1);
  }
}

TEST(Amg, SolvesMildlyIndefiniteMatrices) {
  expect_solved(helmholtz(3, 8000, 2.5), 35);
  expect_solved(helmholtz(2, 8000, 3.5), 45); // where Galerkin levels would be indefinite too
  expect_solved(laplacian(80, -35.0 / 81 / 81), 35); // between 2 pi^2 and 5 pi^2
}

TEST(Amg, IgnoresSignPhaseAndScale) {
  const Matrix matrix = laplacian(40);
  for (const Complex factor : {Complex(-1), {1e-250, 0}, {-1e250, 0}, {0, 1}, {-3e-200, 4e-200}}) {
    SCOPED_TRACE(factor);
    expect_solved(scaled(matrix, factor), 22);
  }
}

TEST(Amg, SolvesComplexMatrices) {
  expect_solved(laplacian(100, {-2e-3, 1e-3}), 30);
  Matrix hermitian = laplacian(50);
  for (int i = 0; i < std::ssize(hermitian); ++i) {
    for (auto &[j, value] : hermitian[i]) {
      value *= std::polar(1.0, 0.02 * (i % 50 - j % 50));
    }
  }
  expect_solved(hermitian, 25);
}

TEST(Amg, SolvesConvection) {
  for (const double peclet : {0.1, 10.0, 1000.0}) {
    expect_solved(convection(100, peclet), 45);
  }
}

TEST(Amg, SolvesAnisotropyAndJumps) {
  expect_solved(grid(100, [](double, double, int dx, int) { return dx != 0 ? 1e-4 : 1; }), 30);
  const System inclusion(grid(100, [](double x, double y, int, int) {
    return std::abs(x - 0.5) < 0.2 && std::abs(y - 0.5) < 0.2 ? 1e9 : 1;
  }));
  const Result result = multigrid(inclusion, 1e-14);
  EXPECT_LE(result.error, 1e-4); // single precision alone would lose the inclusion's level
  EXPECT_LE(result.iterations, 50);
}

TEST(Amg, SolvesWithBoundaryRowsOfEitherSign) {
  for (const double sign : {1.0, -1.0}) {
    Matrix replaced = laplacian(60), penalized = replaced;
    for (int i = 0; i < 60; ++i) {
      replaced[i] = {{i, sign}};
      penalized[i][i] = sign * 1e30;
    }
    expect_solved(replaced, 22);
    System homogeneous(laplacian(60));
    homogeneous.matrix = penalized;
    std::fill_n(homogeneous.x.begin(), 60, 0);
    homogeneous.b = product(penalized, homogeneous.x);
    const Result result = multigrid(homogeneous, 1e-10);
    EXPECT_LE(result.error, 1e-7);
    EXPECT_LE(result.iterations, 22);
  }
}

TEST(Amg, IgnoresTheNumberingOfTheRows) {
  const Matrix matrix = laplacian(130);
  std::vector<int> number(matrix.size());
  std::iota(number.begin(), number.end(), 0);
  std::shuffle(number.begin(), number.end(), std::mt19937(3));
  Matrix shuffled(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (const auto &[j, value] : matrix[i]) {
      shuffled[number[i]][number[j]] = value;
    }
  }
  expect_solved(shuffled, 28, 4);
}

TEST(Amg, SolvesAtEverySmallSize) {
  for (const int side : {1, 2, 14, 15}) {
    expect_solved(laplacian(side), side < 15 ? 1 : 20);
  }
  expect_solved(grid(
                    30, [](double, double, int, int) { return 0.0; }, -3),
                1);
}

TEST(Amg, StaysSmallWhereNothingCoarsens) {
  constexpr int n = 6000;
  Matrix star(n);
  for (int i = 1; i < n; ++i) {
    star[i] = {{0, -1}, {i, 1.1}};
    star[0][i] = -1;
  }
  star[0][0] = n;
  const Matrix mass = grid(
      80, [](double, double, int, int) { return -1.0; }, 9);
  for (const Matrix &matrix : {star, mass}) {
    Team team(1);
    const auto solver = make_amg(compressed(matrix), 100, team);
    EXPECT_LE(solver->bytes(), 250 * std::ssize(matrix));
    EXPECT_LE(solve(*solver, System(matrix), 1e-10).error, 1e-6);
  }
}

TEST(Amg, GivesUpEarly) {
  System singular(grid(40, [](double x, double y, int, int) {
    return std::min({x, y, 1 - x, 1 - y}) > 0 ? 1 : 0;
  }));
  std::ranges::fill(singular.b, 0);
  singular.b[0] = 1; // not in the range
  for (const System &system : {System(laplacian(60, -2.01)), singular}) {
    const Result result = multigrid(system, 1e-10);
    EXPECT_GT(result.residual, 1e-10);
    EXPECT_LE(result.iterations, 200);
  }
}

// Whatever the matrix, `solve` checks that x is finite and that the residual is the true one.
TEST(Amg, KeepsItsPromiseOnArbitraryMatrices) {
  std::mt19937 random(11);
  const auto number = [&] { return random() * 0x1p-31 - 1; };
  for (int trial = 0; trial < 24; ++trial) {
    Matrix matrix(150 + 60 * trial);
    const bool dominant = trial % 3 == 0;
    for (int i = 0; i < std::ssize(matrix); ++i) {
      for (int k = 0; k < trial % 5; ++k) {
        matrix[i][static_cast<int>(random() % matrix.size())] = {number(), trial % 2 * number()};
      }
      matrix[i][i] = (number() < 0 ? -1 : 1) * (dominant ? 6 : std::pow(10, 2 * number()));
    }
    const Result result = multigrid(System(matrix), 1e-8, 2, 60);
    EXPECT_LE(result.residual, dominant ? 1e-8 : 1) << trial;
  }
}

TEST(Amg, StopsAtTheRoundingFloorAndAtTheLimit) {
  for (const System &system : {System(laplacian(60)), System(convection(60, 1))}) {
    const Result floor = multigrid(system, 0);
    EXPECT_LE(floor.residual, 1e-14);
    EXPECT_LE(floor.iterations, 1.5 * multigrid(system, 1e-14).iterations);
    EXPECT_EQ(multigrid(system, 1e-10, 2, 3).iterations, 3);
    EXPECT_EQ(multigrid(system, 10).iterations, 1);
  }
}

TEST(Amg, RepeatsItsBitsEvenAfterTheTeamShrinks) {
  const System system(laplacian(130));
  Team team(4);
  const auto solver = make_amg(compressed(system.matrix), 100, team);
  const Result first = solve(*solver, system, 1e-6);
  team.resize(1);
  EXPECT_EQ(solve(*solver, system, 1e-6).x, first.x);
  EXPECT_LE(first.residual, 1e-6);
}

// C^T C + shift, where C takes the circulation round each square of a grid from its four edges.
Matrix curl_curl(int side, double shift) {
  Matrix matrix(2 * side * side);
  for (int square = 0; square < side * side; ++square) {
    const int right = (square + 1) % (side * side), above = (square + side) % (side * side);
    const std::map<int, double> edges{
        {2 * square, 1}, {2 * right + 1, 1}, {2 * above, -1}, {2 * square + 1, -1}};
    for (const auto &[i, first] : edges) {
      for (const auto &[j, second] : edges) {
        matrix[i][j] += first * second + (i == j ? shift / 2 : 0);
      }
    }
  }
  return matrix;
}

TEST(Amg, KnowsTheMatricesThatItSuits) {
  Team team(2);
  const auto suits = [&](const Matrix &matrix) {
    return suits_multigrid(compressed(matrix), team);
  };
  EXPECT_TRUE(suits(helmholtz(3, 8000, 2.5)));
  EXPECT_TRUE(suits(helmholtz(2, 8000, 4)));
  EXPECT_TRUE(suits(convection(100, 1000)));
  EXPECT_TRUE(suits(scaled(laplacian(100, {-2e-3, 1e-3}), {-3e-200, 4e-200})));
  EXPECT_TRUE(suits(laplacian(100, {-0.5, 0.6}))); // a wave that dies within a wavelength
  EXPECT_FALSE(suits(laplacian(100, -0.5)));
  EXPECT_FALSE(suits(curl_curl(40, 0.01)));
  Matrix saddle = laplacian(100);
  saddle[17].erase(17);
  EXPECT_FALSE(suits(saddle));
}

TEST(Amg, NamesAZeroOnTheDiagonal) {
  Matrix matrix = laplacian(20);
  matrix[17].erase(17);
  try {
    multigrid(System(matrix), 1e-8);
    FAIL();
  } catch (const Error &error) {
    EXPECT_EQ(error.status(), INFGMRES_ERROR_INNER_SOLVER);
    EXPECT_NE(std::string(error.what()).find("row 17"), std::string::npos);
  }
}

} // namespace
} // namespace infgmres::model
