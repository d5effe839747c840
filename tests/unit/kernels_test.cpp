// The tuned kernels against plain loops and known solutions.
#include "helmholtz_fem.h"
#include "linalg/fused_products.hpp"
#include "linalg/small_matrix.hpp"
#include "linalg/vector.hpp"
#include "problem/operators.hpp"
#include "random_numbers.hpp"

#include <gtest/gtest.h>

namespace infgmres {
namespace {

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
        EXPECT_LT(std::abs(at(block, complex, k * n + row) - weights[row] * product), 1e-12);
      }
      EXPECT_NEAR(squares[k] / expected_squares, 1, 1e-12);
    }
  }
}

// Tridiagonal terms. Among an even number, the second has only a few entries, in its last rows.
Problem banded_terms(Index n, Index count) {
  Problem problem({n, 0, n});
  for (Index k = 0; k < count; ++k) {
    std::vector<Index> offsets{0};
    std::vector<Index> columns;
    for (Index row = 0; row < n; ++row) {
      for (Index column = std::max<Index>(row - 1, 0); column < std::min(row + 2, n); ++column) {
        if (k != 1 || count % 2 != 0 || (column == row && row > n / 2 && row % 3 == 0)) {
          columns.push_back(column);
        }
      }
      offsets.push_back(std::ssize(columns));
    }
    const Buffer<double> values = random_numbers(offsets.back(), static_cast<int>(k));
    problem.add_matrix<Index>("1", {n, offsets.data(), columns.data(), values.data(), 0});
  }
  return problem;
}

TEST(Operators, OnePassGivesTheProductsAndTheDeduction) {
  constexpr Index n = 30'001;
  const Buffer<double> x = random_numbers(n, 11);
  for (Index count = 1; count <= 8; ++count) {
    const Problem problem = banded_terms(n, count);
    const Buffer<double> weights = random_numbers(count % 3 == 0 ? n : 0, 12);
    const Buffer<double> blocks = random_numbers(n * count, 13);
    Machine machine(problem.distribution(), 3);
    Buffer<double> y(n, not_a_number);
    const Deduction deduction{blocks.data(), count, y.data()};
    std::vector<double> products(n * count);
    std::vector<double> squares(3 * count);
    Operators(problem, machine)
        .for_each_product(
            {x.data(), n, false}, weights, 1,
            [&](const ProductBlock &block, int member) {
              for (Index k = 0; k < block.terms; ++k) {
                const Index term = block.first_term + k;
                std::copy_n(block.values + k * block.rows, block.rows,
                            &products[term * n + block.first_row]);
                squares[3 * term + member] += block.summand_squares[k];
              }
            },
            &deduction);

    for (Index k = 0; k < count; ++k) {
      const SparseMatrix &matrix = *problem.terms()[k].matrix;
      const Pattern &pattern = *matrix.pattern;
      double expected_squares = 0;
      for (Index row = 0; row < n; ++row) {
        for (Index entry = pattern.offsets[row]; entry < pattern.offsets[row + 1]; ++entry) {
          const Index column = pattern.columns[entry];
          const double summand =
              (weights.empty() ? 1 : weights[row]) * matrix.values[entry] * x[column];
          products[k * n + row] -= summand;
          expected_squares += summand * summand;
          y[row] += matrix.values[entry] * blocks[column * count + k];
        }
      }
      EXPECT_NEAR((squares[3 * k] + squares[3 * k + 1] + squares[3 * k + 2]) / expected_squares, 1,
                  1e-12);
    }
    EXPECT_LT(euclidean_norm(products), 1e-11) << count << " terms";
    EXPECT_LT(euclidean_norm(y), 1e-11) << count << " terms";
  }
}

} // namespace
} // namespace infgmres
