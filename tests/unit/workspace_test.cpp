#include "problem/workspace.hpp"
#include "random_numbers.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace infgmres {
namespace {

constexpr Index long_rows = 900;
constexpr Index term_count = 5;

// Row i has the entry i + k in the column that is 7k further on. Only term 2 has all rows.
bool has_row(Index k, Index i) { return k == 2 || i % 13 == k; }
Index column_of(Index k, Index i) { return (i + 7 * k) % long_rows; }

Problem with_small_terms() {
  Problem problem({long_rows, 0, long_rows});
  for (Index k = 0; k < term_count; ++k) {
    std::vector<Index> offsets{0};
    std::vector<Index> indices;
    std::vector<double> values;
    for (Index i = 0; i < long_rows; ++i) {
      if (has_row(k, i)) {
        indices.push_back(column_of(k, i));
        values.push_back(static_cast<double>(i + k));
      }
      offsets.push_back(std::ssize(indices));
    }
    problem.add_matrix<Index>("1", {long_rows, offsets.data(), indices.data(), values.data(), 0});
  }
  problem.set_rhs(1, std::vector(long_rows, 1.0).data(), false);
  return problem;
}

SmallMatrix random_matrix(Index rows, Index columns, bool complex) {
  const Buffer<double> numbers = random_numbers(2 * rows * columns, static_cast<int>(rows));
  SmallMatrix matrix(rows, columns);
  for (Index i = 0; i < rows * columns; ++i) {
    matrix.all()[i] = at(numbers, complex, i);
  }
  return matrix;
}

TEST(Workspace, FormsTheImagesOfSmallTermsFromTheirOwnColumns) {
  constexpr Index rank = 11;
  constexpr Index columns = 3;
  Workspace space(with_small_terms());
  space.prepare();
  for (const auto &[complex_u, complex_y] :
       {std::pair(false, false), {false, true}, {true, true}}) {
    const SmallMatrix u = random_matrix(long_rows, rank, complex_u);
    Combination sums{columns,
                     0,
                     {},
                     std::vector<Index>(term_count),
                     random_matrix(rank, term_count * columns, complex_y)};
    std::iota(sums.terms.begin(), sums.terms.end(), 0);
    space.form(sums, TallMatrix(u, complex_u), false);
    for (Index place = 0; place < long_rows * columns; ++place) {
      const Index i = place % long_rows;
      const double *found = space.rhs.data();
      Complex sum = complex_y ? as<Complex>(found)[place] : found[place];
      for (Index l = 0; l < term_count * rank; ++l) {
        const Index k = l / rank;
        sum += static_cast<double>(has_row(k, i) ? i + k : 0) * u(column_of(k, i), l % rank) *
               sums.coordinates(l % rank, k * columns + place / long_rows);
      }
      ASSERT_LT(std::abs(sum), 1e-9) << place;
    }
  }
}

} // namespace
} // namespace infgmres
