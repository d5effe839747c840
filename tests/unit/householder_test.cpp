#include "base/hash.hpp"
#include "linalg/householder.hpp"

#include <gtest/gtest.h>

namespace infgmres {
namespace {

// A staircase, whose columns grow by `rise` rows each.
std::vector<SplitVector> staircase(Index count, Index rise, bool complex) {
  std::vector<SplitVector> columns;
  for (Index j = 0; j < count; ++j) {
    SplitVector &column = columns.emplace_back(count + 9 + rise * j, complex);
    for (Index i = 0; i < column.size(); ++i) {
      column.set(i, {random_number(i, 2 * j), random_number(i, 2 * j + 1)});
    }
  }
  return columns;
}

std::vector<SplitVector> factor_r(std::vector<SplitVector> columns, Index block, int threads) {
  Householder q(columns.front().complex());
  Team team(threads);
  for (Index first = 0; first < std::ssize(columns); first += block) {
    const std::span some =
        std::span(columns).subspan(first, std::min(block, std::ssize(columns) - first));
    const Index done = q.reduce_by_groups(some, team);
    for (SplitVector &column : some) {
      q.reduce(column, done);
      EXPECT_TRUE(q.triangularize(column, 0));
    }
  }
  return columns;
}

Complex inner_product(const SplitVector &a, const SplitVector &b) {
  Complex sum = 0;
  for (Index i = 0; i < std::min(a.size(), b.size()); ++i) {
    sum += std::conj(a[i]) * b[i];
  }
  return sum;
}

TEST(Householder, RHasTheInnerProductsOfTheColumns) {
  for (const bool complex : {false, true}) {
    for (const Index rise : {0, 1, 5}) {
      const std::vector<SplitVector> a = staircase(39, rise, complex);
      const std::vector<SplitVector> r = factor_r(a, 11, 1);
      for (Index j = 0; j < std::ssize(a); ++j) {
        ASSERT_EQ(r[j].size(), j + 1);
        for (Index i = 0; i <= j; ++i) {
          ASSERT_LT(std::abs(inner_product(r[i], r[j]) - inner_product(a[i], a[j])), 1e-12);
        }
      }
    }
  }
}

TEST(Householder, TheBitsDependNeitherOnTheBlocksNorOnTheThreads) {
  for (const bool complex : {false, true}) {
    const std::vector<SplitVector> a = staircase(150, 0, complex);
    const std::vector<SplitVector> singly = factor_r(a, 1, 1);
    for (const Index block : {5, 7, 64}) {
      const std::vector<SplitVector> r = factor_r(a, block, 3);
      for (Index j = 0; j < std::ssize(a); ++j) {
        for (Index i = 0; i <= j; ++i) {
          ASSERT_EQ(r[j][i], singly[j][i]);
        }
      }
    }
  }
}

} // namespace
} // namespace infgmres
