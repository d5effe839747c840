// Direct values of matrices whose factors are so sparse that several values go at once.
#include "support/client.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

namespace support {
namespace {

// K + mu M, of symmetric blocks. K has nothing on its diagonal, so the pivots that suit a large mu
// fail at a small one. The first block is singular at mu = 2.
struct Blocks {
  static constexpr Index size = 6;
  static constexpr Index count = 170;
  static constexpr Index n = size * count;

  explicit Blocks(bool complex) {
    std::mt19937 generator(4);
    for (Index block = 0; block < count; ++block) {
      for (std::vector<Dense> *term : {&k, &m}) {
        Dense &a = term->emplace_back(random_dense(size, size, complex && term == &m, generator));
        for (Index i = 0; i < size * size; ++i) {
          a(i % size, i / size) = a(std::min(i % size, i / size), std::max(i % size, i / size));
        }
      }
      for (Index i = 0; i < size; ++i) {
        k.back()(i, i) = 0;
      }
    }
    m[0] = -0.5 * k[0];
    for (Dense &load : loads) {
      load = random_dense(n, 7, complex, generator);
    }
  }

  [[nodiscard]] Problem problem() const {
    Problem result = Problem::of_size(n);
    for (const auto &[term, text] : {std::pair(&k, "1"), {&m, "mu"}}) {
      std::vector<Index> offsets{0};
      std::vector<Index> columns;
      Vector values;
      for (Index row = 0; row < n; ++row) {
        for (Index j = 0; j < size; ++j) {
          columns.push_back(row - row % size + j);
          values.push_back((*term)[row / size](row % size, j));
        }
        offsets.push_back(std::ssize(columns));
      }
      checked(infgmres_problem_add_term(result, text, offsets.data(), columns.data(),
                                        doubles(values), INFGMRES_COMPLEX));
    }
    for (const auto &[load, text] : {std::pair(&loads[0], "1"), {&loads[1], "mu"}}) {
      checked(infgmres_problem_add_rhs_term(result, text, load->columns, doubles(load->values),
                                            INFGMRES_COMPLEX));
    }
    return result;
  }

  [[nodiscard]] Vector exact(Complex mu, Index column) const {
    Vector x;
    for (Index block = 0; block < count; ++block) {
      Vector b;
      for (Index row = block * size; row < (block + 1) * size; ++row) {
        b.push_back(loads[0](row, column) + mu * loads[1](row, column));
      }
      std::ranges::copy(solve(k[block] + mu * m[block], b), std::back_inserter(x));
    }
    return x;
  }

  std::vector<Dense> k;
  std::vector<Dense> m;
  std::array<Dense, 2> loads;
};

// Any other factorization of these matrices is symmetric.
Index steps_in_lockstep(const Solver &solver) {
  return std::ranges::count(solver.history("inner_solver"), INFGMRES_INNER_LU);
}

TEST(Lockstep, IsRightWherePivotsMustChange) {
  const Vector mu{-9, -5, -3, -1, -0.3, -1e-14, 0, 1e-9, 1e-3, 0.4, 1, 3, 1e5};
  for (const bool complex : {false, true}) {
    const Blocks blocks(complex);
    const Solver solver(blocks.problem(), "direct=always error_tolerance=1e-6");
    ASSERT_EQ(solver.solve(mu), INFGMRES_OK) << infgmres_last_error();
    EXPECT_GE(steps_in_lockstep(solver), 7 * 9);
    EXPECT_EQ(solver.count("factorizations"), std::ssize(mu));
    const Values values = solver.solution().evaluate(mu);
    const Errors errors = solver.solution().errors(mu);
    for (Index place = 0; place < values.x.columns; place += 2) {
      const double error =
          relative_error(values.x.column(place), blocks.exact(mu[place / 7], place % 7));
      EXPECT_LT(error, 1e-7) << place;
      EXPECT_LT(error, 100 * errors.of_x[place] + 1e-11) << place;
    }
  }
}

TEST(Lockstep, LeavesASingularValueToTheInnerSolver) {
  const Blocks blocks(true);
  Dense c(Blocks::n, 2);
  c(3, 0) = c(500, 1) = c(1001, 1) = Complex(1, 2);
  const Vector mu = linspace(0, 4, 17);
  const Solver solver(blocks.problem(), "direct=always error_tolerance=1e-6 keep=outputs");
  solver.set_outputs(c);
  EXPECT_GT(solver.solve(mu), INFGMRES_OK);
  EXPECT_TRUE(message_has("singular")) << infgmres_last_error();
  EXPECT_GE(steps_in_lockstep(solver), 7 * 12);
  for (const Complex each : {mu[7], mu[9], mu[16]}) {
    const Vector x = blocks.exact(each, 6);
    const Vector outputs = solver.solution().at(each);
    EXPECT_LT(relative_error({outputs[12], outputs[13]},
                             {c(3, 0) * x[3], c(500, 1) * (x[500] + x[1001])}),
              1e-9);
  }
}

} // namespace
} // namespace support
