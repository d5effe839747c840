// The symmetric small problem, against LAPACK's LU.
#include "inner/direct/ldlt/dense_ldlt.hpp"
#include "support/dense.hpp"

#include <gtest/gtest.h>

namespace infgmres {
namespace {

SmallMatrix small(const support::Dense &dense) {
  return SmallMatrix({dense.values.data(), dense.rows, dense.columns, dense.rows});
}

support::Dense random_symmetric(Index size, bool with_diagonal, std::mt19937 &generator) {
  support::Dense matrix = support::random_dense(size, size, true, generator);
  for (Index j = 0; j < size; ++j) {
    for (Index i = 0; i < j; ++i) {
      matrix(i, j) = matrix(j, i);
    }
    matrix(j, j) *= with_diagonal ? 1 : 0;
  }
  return matrix;
}

TEST(DenseLdlt, SolvesWithTheLeadingPartOfASum) {
  std::mt19937 generator(3);
  const SmallVector f{{1, 0.5}, {-2, 0.1}};
  for (const Index size : {2, 7, 64, 131}) {
    for (const bool with_diagonal : {true, false}) { // without, it needs pivots of two rows
      const support::Dense first = random_symmetric(size, with_diagonal, generator);
      const support::Dense second = random_symmetric(size, with_diagonal, generator);
      const std::vector terms{small(first).enlarged(size + 3, size + 3),
                              small(second).enlarged(size + 3, size + 3)};
      const std::optional factors = ldlt::DenseLdlt::of(terms, f, size);
      if (!factors) {
        FAIL() << "no factors of size " << size;
      }
      for (const Index columns : {1, 3, 35}) {
        const support::Dense b = support::random_dense(size, columns, true, generator);
        SmallMatrix x = small(b).enlarged(size + 1, columns);
        factors->solve(x);
        for (Index j = 0; j < columns; ++j) {
          const support::Vector own(x.column(j).begin(), x.column(j).end() - 1);
          const support::Vector exact = support::solve(f[0] * first + f[1] * second, b.column(j));
          EXPECT_LT(support::relative_error(own, exact), 1e-11) << size << " " << columns;
        }
      }
    }
  }
}

TEST(DenseLdlt, SolvesWithALeadingBlockIfThatNeedsNoOtherRow) {
  std::mt19937 generator(5);
  const support::Dense block = random_symmetric(70, false, generator);
  std::vector terms{small(0.01 * random_symmetric(81, false, generator))};
  terms[0].assign(0, 0, small(block));
  const std::optional factors = ldlt::DenseLdlt::of(terms, SmallVector{1}, 81, 70);
  if (!factors || !factors->has_leading()) {
    FAIL() << "no factors of the block";
  }
  const support::Dense b = support::random_dense(70, 3, true, generator);
  SmallMatrix x = small(b);
  factors->solve_leading(x);
  const support::Vector own(x.column(2).begin(), x.column(2).end());
  EXPECT_LT(support::relative_error(own, support::solve(block, b.column(2))), 1e-11);

  // A block of one zero has no pivot of its own.
  const std::optional paired = ldlt::DenseLdlt::of(terms, SmallVector{1}, 81, 1);
  EXPECT_TRUE(paired && !paired->has_leading());
}

TEST(DenseLdlt, RefusesASingularMatrixAndEntriesWhoseSquaresOverflow) {
  std::mt19937 generator(4);
  const std::vector terms{small(random_symmetric(20, true, generator)).enlarged(21, 21)};
  EXPECT_TRUE(ldlt::DenseLdlt::of(terms, SmallVector{1}, 20));
  EXPECT_FALSE(ldlt::DenseLdlt::of(terms, SmallVector{1}, 21));
  EXPECT_FALSE(ldlt::DenseLdlt::of(terms, SmallVector{1e200}, 20));
  EXPECT_FALSE(ldlt::DenseLdlt::of(terms, SmallVector{1e-200}, 20));
}

} // namespace
} // namespace infgmres
