// The random matrix of the sketch, which every reported residual rests on.
#include "linalg/sign_matrix.hpp"
#include "linalg/small_matrix.hpp"
#include "random_numbers.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace infgmres {
namespace {

constexpr Index rows = 2048;

// Theta times a real vector that starts at that column.
std::vector<double> sketch(std::span<const double> x, Index first_column) {
  const SignMatrix theta(rows, false);
  std::vector<double> sum(theta.unfolded_size());
  theta.add_products(first_column, std::ssize(x), 1, x.data(), sum.data());
  theta.fold(1, sum.data());
  sum.resize(rows);
  return sum;
}

TEST(SignMatrix, EachColumnHasOneHalfInEachQuarter) {
  for (Index column = 0; column < 3000; ++column) {
    const std::vector<double> entries = sketch(std::vector{1.0}, column);
    for (auto quarter = entries.begin(); quarter != entries.end(); quarter += rows / 4) {
      ASSERT_EQ(std::count(quarter, quarter + rows / 4, 0.0), rows / 4 - 1) << column;
    }
    ASSERT_EQ(euclidean_norm(entries), 1) << column;
  }
}

TEST(SignMatrix, ProductsInAnyPiecesAreThoseOfItsColumns) {
  constexpr Index first = 4'000'000'037;
  constexpr Index vectors = 3;
  for (const bool complex : {false, true}) {
    const SignMatrix theta(rows, complex);
    std::vector<double> sums(vectors * theta.unfolded_size());
    SmallMatrix expected(rows, vectors);
    Index done = 0;
    for (const Index columns : {1, 26, 64, 0, 256, 65, 700}) {
      const Buffer<double> x =
          random_numbers(columns * vectors * width(complex), static_cast<int>(columns));
      theta.add_products(first + done, columns, vectors, x.data(), sums.data());
      for (Index i = 0; i < columns; ++i, ++done) {
        const std::vector<double> column = sketch(std::vector{1.0}, first + done);
        for (Index j = 0; j < vectors; ++j) {
          for (Index row = 0; row < rows; ++row) {
            expected(row, j) += column[row] * at(x, complex, i + j * columns);
          }
        }
      }
    }
    theta.fold(vectors, sums.data());
    for (Index i = 0; i < rows * vectors; ++i) {
      expected.all()[i] -= complex ? as<Complex>(sums.data())[i] : sums[i];
    }
    EXPECT_LT(euclidean_norm(expected.all()), 1e-12);
  }
}

// Each placement of a vector meets other entries of Theta. With independent columns, the standard
// deviation of |Theta x| / |x| would be at most 1 / sqrt(2 rows), which is 1.6%.
TEST(SignMatrix, KeepsTheNormsOfVectorsThatRepeatWithItsRuns) {
  constexpr Index n = 16'384;
  constexpr int placements = 400;
  const std::vector<std::function<double(Index)>> shapes{
      [](Index) { return 1; },
      [](Index i) { return i % 2 == 0 ? 1 : -1; },
      [](Index i) { return i % 64 == 5 ? 1 : 0; },
      [](Index i) { return i % 512 == 0 ? 1 : 0; },
      [](Index i) { return i < 128 ? 1 : 0; },
      [](Index i) { return std::sin(0.001 * static_cast<double>(i)); }};
  for (std::size_t shape = 0; shape < shapes.size(); ++shape) {
    std::vector<double> x(n);
    for (Index i = 0; i < n; ++i) {
      x[i] = shapes[shape](i);
    }
    std::vector<double> errors(placements);
    for (int placement = 0; placement < placements; ++placement) {
      errors[placement] = euclidean_norm(sketch(x, placement * n)) / euclidean_norm(x) - 1;
      EXPECT_LT(std::abs(errors[placement]), 0.1) << "shape " << shape;
    }
    EXPECT_LT(euclidean_norm(errors) / std::sqrt(placements), 0.018) << "shape " << shape;
  }
}

} // namespace
} // namespace infgmres
