// The tuned kernels against plain loops and known solutions.
#include "helmholtz_fem.h"
#include "inner/factorization.hpp"
#include "linalg/fused_products.hpp"
#include "linalg/small_matrix.hpp"
#include "linalg/vector.hpp"

#include <gtest/gtest.h>

#include <random>

namespace infgmres {
namespace {

Buffer<double> random_numbers(Index count, int seed) {
  std::mt19937 generator(seed);
  Buffer<double> numbers(count);
  std::ranges::generate(numbers, [&] { return std::normal_distribution()(generator); });
  return numbers;
}

Complex at(const Buffer<double> &numbers, bool complex, Index i) {
  return complex ? as<Complex>(numbers.data())[i] : numbers[i];
}

// The 3D Helmholtz matrix, which is definite but for the sign of its boundary rows. The complex one
// is D^H A D for a unitary diagonal D.
SparseMatrix definite_matrix(Index n, bool complex) {
  const std::unique_ptr<helmholtz_fem, decltype(&helmholtz_fem_destroy)> fem(
      helmholtz_fem_create(3, n), helmholtz_fem_destroy);
  auto pattern = std::make_shared<Pattern>();
  pattern->offsets.assign(fem->offsets, fem->offsets + fem->n + 1);
  pattern->columns.assign(fem->indices, fem->indices + pattern->entries());
  Buffer<double> real(pattern->entries());
  helmholtz_fem_matrix(fem.get(), 1, real.data());
  SparseMatrix matrix{pattern, real, complex};
  matrix.values.resize(real.size() * width(complex));
  for (Index row = 0; row < fem->n && complex; ++row) {
    for (Index entry = pattern->offsets[row]; entry < pattern->offsets[row + 1]; ++entry) {
      as<Complex>(matrix.values.data())[entry] =
          real[entry] * std::polar(1.0, static_cast<double>(pattern->columns[entry] - row));
    }
  }
  return matrix;
}

TEST(Cholesky, RecoversAKnownSolutionWithAnyTeam) {
  for (const bool complex : {false, true}) {
    for (const Index n : {125, 8000}) {
      SparseMatrix matrix = definite_matrix(n, complex);
      Team team(1);
      ASSERT_TRUE(may_be_definite(matrix, team));
      const Buffer<double> exact = random_numbers(n * width(complex), 1);
      Buffer<double> b(exact.size());
      multiply(matrix, exact.data(), b.data(), team);
      const auto cholesky = make_cholesky(matrix, Ordering::amd, team);
      ASSERT_GT(cholesky->factor(matrix), 0);
      for (const int members : {1, 2, 5}) {
        team.resize(members);
        Buffer<double> x(exact.size());
        cholesky->solve(b.data(), x.data(), 0);
        std::ranges::transform(x, exact, x.begin(), std::minus());
        EXPECT_LT(euclidean_norm(x), 1e-13 * euclidean_norm(exact)) << n << " on " << members;
      }
    }
  }
}

TEST(MatrixGroup, MatchesPlainLoopsForEverySizeAndType) {
  const auto pattern = definite_matrix(216, false).pattern;
  const Index n = pattern->rows();
  const Buffer<double> weights = random_numbers(n, 2);
  for (const auto &[entries_complex, complex] :
       {std::pair(false, false), {false, true}, {true, true}}) {
    const Buffer<double> x = random_numbers(n * width(complex), 3);
    std::array<SparseMatrix, MatrixGroup::capacity> matrices;
    MatrixGroup group;
    MatrixGroup::PerMatrix<Complex> factors{};
    MatrixGroup::PerMatrix<const double *> inputs{};
    SmallVector sum(n);
    for (int k = 0; k < MatrixGroup::capacity; ++k) {
      matrices[k] = {pattern, random_numbers(pattern->entries() * width(entries_complex), 4 + k),
                     entries_complex};
      group.add(matrices[k]);
      factors[k] = {k + 0.5, complex ? -1.0 : 0.0};
      inputs[k] = x.data();
      Buffer<double> y(x.size(), 0.0);
      Buffer<double> block(x.size() * group.size());
      group.add_products(factors, inputs, y.data(), complex, 0, n);
      const auto squares =
          group.weighted_products(weights.data(), 2, x.data(), block.data(), complex, 0, n);

      double expected_squares = 0;
      for (Index row = 0; row < n; ++row) {
        Complex product = 0;
        for (Index entry = pattern->offsets[row]; entry < pattern->offsets[row + 1]; ++entry) {
          const Complex summand = at(matrices[k].values, entries_complex, entry) *
                                  at(x, complex, pattern->columns[entry]);
          product += summand;
          expected_squares += std::norm(2 * weights[row] * summand);
        }
        sum[row] += factors[k] * product;
        EXPECT_LT(std::abs(at(y, complex, row) - sum[row]), 1e-12);
        EXPECT_LT(std::abs(at(block, complex, row * group.size() + k) - weights[row] * product),
                  1e-12);
      }
      EXPECT_NEAR(squares[k] / expected_squares, 1, 1e-12);
    }
  }
}

} // namespace
} // namespace infgmres
