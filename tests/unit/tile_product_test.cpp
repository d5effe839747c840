// The product with the basis against plain loops, with each set of instructions.
#include "linalg/tile_product.hpp"
#include "random_numbers.hpp"

#include <gtest/gtest.h>

namespace infgmres {
namespace {

struct Factors {
  Factors(Index rows, Index rank, Index columns, bool complex)
      : numbers(random_numbers(rows * rank * width(complex), 1)), u{{}, rows, complex},
        y(rank, columns) {
    for (Index k = 0; k < rank; ++k) {
      u.starts.push_back(numbers.data() + k * rows * width(complex));
    }
    const Buffer<double> entries = random_numbers(2 * rank * columns, 2);
    std::copy_n(as<Complex>(entries.data()), rank * columns, y.all().begin());
  }

  [[nodiscard]] Complex product(Index i, Index j) const {
    Complex sum = 0;
    for (Index k = 0; k < y.rows(); ++k) {
      sum += at(numbers, u.complex, i + k * u.rows) * y(k, j);
    }
    return sum;
  }

  Buffer<double> numbers;
  LongColumns u;
  SmallMatrix y;
};

class TileProduct : public testing::TestWithParam<std::tuple<Instructions, bool, bool>> {
protected:
  void SetUp() override {
    if (instructions > best_instructions()) {
      GTEST_SKIP() << "this processor lacks the instructions";
    }
  }

  [[nodiscard]] Buffer<double> multiply(const Factors &factors, bool by_rows, int threads) const {
    const Index rows = factors.u.rows;
    const Index columns = factors.y.columns();
    Buffer<double> x(rows * columns * width(x_complex), not_a_number);
    std::vector<StridedColumn> targets(columns);
    for (Index j = 0; j < columns && rows > 0; ++j) {
      targets[j] = {x.data() + (by_rows ? j : j * rows) * width(x_complex), by_rows ? columns : 1};
    }
    Team team(threads);
    multiply_in_tiles(factors.u, factors.y, targets, x_complex, team, instructions);
    return x;
  }

  const Instructions instructions = std::get<0>(GetParam());
  const bool u_complex = std::get<1>(GetParam());
  const bool x_complex = std::get<2>(GetParam());
};

TEST_P(TileProduct, MatchesPlainLoopsAtEveryEdge) {
  const std::vector<std::array<Index, 3>> shapes{
      {0, 3, 2},  {5, 0, 2},   {7, 3, 0},     {1, 1, 1},    {31, 2, 3},
      {96, 5, 4}, {97, 19, 5}, {200, 400, 6}, {3073, 3, 7}, {1536, 9, 9}};
  for (const auto &[rows, rank, columns] : shapes) {
    const Factors factors(rows, rank, columns, u_complex);
    for (const bool by_rows : {false, true}) {
      const Buffer<double> x = multiply(factors, by_rows, 1);
      for (Index j = 0; j < columns; ++j) {
        for (Index i = 0; i < rows; ++i) {
          const Complex expected = factors.product(i, j);
          const Complex found = at(x, x_complex, by_rows ? i * columns + j : i + j * rows);
          ASSERT_LT(std::abs(found - (x_complex ? expected : expected.real())), 1e-12)
              << "at " << i << ", " << j << " of " << rows << " x " << rank << " x " << columns;
        }
      }
    }
  }
}

TEST_P(TileProduct, AddsToTheFirstRowsOfASmallMatrix) {
  const SmallMatrix a = Factors(0, 70, 31, true).y;
  const SmallMatrix b = Factors(0, 33, 7, true).y;
  const SmallMatrix before = Factors(0, 64, 7, true).y;
  const Complex scale(2, -3);
  SmallMatrix c = before;
  add_in_tiles(scale, a.part(5, 61, 1, 30), b.part(2, 30, 0, 7), c, instructions);
  for (Index place = 0; place < std::ssize(c.all()); ++place) {
    const Index i = place % c.rows();
    Complex expected = before.all()[place];
    for (Index k = 0; k < 30 && i < 61; ++k) {
      expected += scale * a(5 + i, 1 + k) * b(2 + k, place / c.rows());
    }
    ASSERT_LT(std::abs(c.all()[place] - expected), 1e-12) << place;
  }
}

TEST_P(TileProduct, AColumnDependsNeitherOnTheTeamNorOnTheOtherColumns) {
  constexpr Index rows = 10'001;
  Factors factors(rows, 20, 7, u_complex);
  factors.y(3, 1) = not_a_number;
  const Buffer<double> all = multiply(factors, false, 3);
  const SmallMatrix y = factors.y;
  for (const Index j : {0, 2, 6}) {
    factors.y = SmallMatrix(y.rows(), 1);
    std::ranges::copy(y.column(j), factors.y.all().begin());
    const Buffer<double> alone = multiply(factors, false, 1);
    EXPECT_TRUE(std::ranges::equal(alone, std::span(all).subspan(j * alone.size(), alone.size())));
  }
}

INSTANTIATE_TEST_SUITE_P(Kernels, TileProduct,
                         testing::Combine(testing::Values(Instructions::portable,
                                                          Instructions::avx2, Instructions::avx512),
                                          testing::Bool(), testing::Bool()));

} // namespace
} // namespace infgmres
