// The multifrontal factorization alone, where no fallback can hide a fault.
#include "direct_models.hpp"
#include "inner/direct/analysis.hpp"
#include "inner/direct/ldlt/factors.hpp"
#include "inner/direct/symmetry.hpp"

#include <numbers>

namespace infgmres::model {
namespace {

class Ldlt {
public:
  Ldlt(const Matrix &entries, int threads, const ldlt::Pivoting &pivoting)
      : entries_(entries), matrix_(compressed(entries)), team_(threads),
        analysis_(symmetric_pattern(matrix_.pattern), Ordering::amd, team_),
        factors(analysis_.tree(), threads) {
    const Buffer<double> ones(matrix_.rows(), 1.0);
    factored = factor(factors, matrix_, {ones, ones}, pivoting, team_);
  }

  std::vector<Vector> solve(const std::vector<Vector> &b, bool complex, bool transposed = false) {
    return solved(b, complex, [&](double *x, Index count) {
      ldlt::solve(factors, x, x, count, complex, team_, transposed);
    });
  }

  void expect_stable(Index count, bool complex) {
    ASSERT_TRUE(factored);
    Random random(5, complex);
    std::vector<Vector> b(count);
    std::ranges::generate(b, [&] { return random.numbers(matrix_.rows()); });
    const std::vector<Vector> x = solve(b, complex);
    for (Index j = 0; j < count; ++j) {
      EXPECT_LE(backward_error(entries_, x[j], b[j]), 5e-14) << j << " of " << count;
    }
    if (!factors.pivoting.symmetric) {
      const Vector w = solve(b, complex, true).back();
      EXPECT_LE(backward_error(transpose_of(entries_), w, b.back()), 5e-14) << count;
    }
  }

  [[nodiscard]] Index delays() const {
    Index count = 0;
    for (const ldlt::Front &front : factors.fronts) {
      count += front.summed - front.pivots;
    }
    return count;
  }

private:
  Matrix entries_;
  SparseMatrix matrix_;
  Team team_;
  Analysis analysis_;

public:
  ldlt::Factors factors;
  bool factored;
};

std::vector<Instructions> instruction_sets() {
  std::vector sets{Instructions::portable, Instructions::avx2, Instructions::avx512};
  std::erase_if(sets, [](Instructions set) { return set > best_instructions(); });
  return sets;
}

TEST(Ldlt, MatchesADenseSolveOnRandomIndefiniteMatrices) {
  Index delays = 0;
  for (const Instructions instructions : instruction_sets()) {
    for (int n = 1; n < 200; n += 1 + n / 6) {
      for (const bool complex : {false, true}) {
        Random random(n, complex);
        const Matrix matrix = random_symmetric(n, n % 4, random);
        Ldlt ldlt(matrix, 1, {0.2, false, instructions});
        ASSERT_TRUE(ldlt.factored) << n;
        const Vector b = random.numbers(n);
        EXPECT_LE(relative_distance(ldlt.solve({b}, complex)[0], dense_solve(matrix, b)), 1e-10)
            << n;
        delays += ldlt.delays();
      }
    }
  }
  EXPECT_GT(delays, 100);
}

TEST(Ldlt, SolvesBlocksOfEveryWidth) {
  for (const Instructions instructions : instruction_sets()) {
    for (const bool complex : {false, true}) {
      Random random(3, complex);
      Ldlt ldlt(random_symmetric(420, 3, random), 2, {0.2, false, instructions});
      EXPECT_GT(ldlt.factors.counts.tallest, 140); // more than one block of columns
      for (const Index count : {1, 2, 3, 4, 5, 8, 9, 13, 17, 37, 75}) {
        ldlt.expect_stable(count, complex);
      }
      ldlt.expect_stable(3, true);
    }
  }
}

TEST(Ldlt, SharesLargeFrontsAndRepeatsItsBits) {
  for (const bool complex : {false, true}) {
    Random random(4, complex);
    for (const Matrix &matrix :
         {random_symmetric(1300, 4, random), with_ties(cube(13, {-2.5, complex ? 0.01 : 0}), 0)}) {
      const Vector b = random.numbers(std::ssize(matrix));
      for (const int threads : {2, 5}) {
        Ldlt ldlt(matrix, threads, {0.35}), again(matrix, threads, {0.35});
        EXPECT_GT(ldlt.factors.schedule.stages.back().shared, 0);
        ldlt.expect_stable(1, complex);
        ldlt.expect_stable(9, complex);
        EXPECT_EQ(ldlt.solve({b}, complex), again.solve({b}, complex));
      }
    }
  }
}

TEST(Ldlt, DividesForestsStarsAndChainsAmongMembers) {
  constexpr int n = 6000;
  Matrix diagonal(n), star(n), chain(n);
  for (int i = 0; i < n; ++i) {
    diagonal[i][i] = star[i][i] = i % 2 == 0 ? 2 : -3;
    chain[i][i] = 0.3;
    if (i > 0) {
      star[0][i] = star[i][0] = 0.01;
      chain[i][i - 1] = chain[i - 1][i] = -1;
    }
  }
  for (const Matrix &matrix : {diagonal, star, chain}) {
    Ldlt ldlt(matrix, 3, {0.1});
    EXPECT_GT(ldlt.factors.schedule.tasks.size(), 1);
    ldlt.expect_stable(2, false);
  }
}

TEST(Ldlt, FactorsHermitianMatricesIfTheyAreDefinite) {
  Random random(6);
  Vector phases(1000), conjugates(1000);
  for (int i = 0; i < 1000; ++i) {
    conjugates[i] = std::conj(phases[i] = std::polar(1.0, 3 * random.real()));
  }
  for (const Instructions instructions : instruction_sets()) {
    Ldlt(rescaled(cube(10, 0), phases, conjugates), 2, {0, true, instructions})
        .expect_stable(5, true);
  }
  EXPECT_FALSE(Ldlt(rescaled(cube(10, -0.3), phases, conjugates), 2, {0, true}).factored);
}

TEST(Ldu, SwapsRowsAndDelaysPivotsOnRandomMatrices) {
  Index delays = 0, unlike = 0;
  for (const Instructions instructions : instruction_sets()) {
    for (int n = 1; n < 250; n += 1 + n / 4) {
      for (const bool complex : {false, true}) {
        Random random(n, complex);
        Ldlt ldu(random_unsymmetric(n, n % 4, random), 1, {0.2, false, instructions, false});
        ldu.expect_stable(1 + n % 13, complex || n % 3 == 0);
        delays += ldu.delays();
        unlike += ldu.factors.slot_of[0] != ldu.factors.slot_of[1] ? 1 : 0;
      }
    }
  }
  EXPECT_GT(delays, 100);
  EXPECT_GT(unlike, 10);
}

TEST(Ldu, SharesLargeFrontsAndRepeatsItsBits) {
  for (const bool complex : {false, true}) {
    Random random(4, complex);
    const Matrix matrix = random_unsymmetric(900, 4, random);
    const Vector b = random.numbers(900);
    const ldlt::Pivoting pivoting{.threshold = 0.25, .symmetric = false};
    Ldlt alone(matrix, 1, pivoting), ldu(matrix, 4, pivoting), again(matrix, 4, pivoting);
    EXPECT_GT(ldu.factors.schedule.stages.back().shared, 0);
    ldu.expect_stable(9, complex);
    EXPECT_EQ(ldu.solve({b}, complex), again.solve({b}, complex));
    EXPECT_EQ(ldu.factors.pivots.smallest, alone.factors.pivots.smallest);
    EXPECT_EQ(ldu.factors.slot_of, alone.factors.slot_of);
  }
}

TEST(Ldlt, KnowsWhetherTheMatrixIsDefinite) {
  const double lowest = 6 - 6 * std::cos(std::numbers::pi / 9);
  EXPECT_TRUE(Ldlt(cube(8, -0.999 * lowest), 1, {0.1}).factors.pivots.positive);
  EXPECT_FALSE(Ldlt(cube(8, -1.001 * lowest), 1, {0.1}).factors.pivots.positive);
}

} // namespace
} // namespace infgmres::model
