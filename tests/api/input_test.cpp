// The forms in which a problem can be given.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

namespace support {
namespace {

constexpr Index n = 9;

// Compressed lines in shuffled order, with every value split between two duplicates.
template <class Integer> struct Scrambled {
  Scrambled(const Dense &matrix, int flags, bool lower) {
    const int base = (flags & INFGMRES_ONE_BASED) != 0 ? 1 : 0;
    const bool triangle = (flags & (INFGMRES_SYMMETRIC | INFGMRES_HERMITIAN)) != 0;
    std::mt19937 generator(flags);
    offsets.push_back(base);
    for (Index line = 0; line < n; ++line) {
      std::vector<std::pair<Index, Complex>> entries;
      for (Index other = 0; other < n; ++other) {
        const Complex value =
            (flags & INFGMRES_CSC) != 0 ? matrix(other, line) : matrix(line, other);
        if (value != 0.0 && (!triangle || (lower ? other <= line : other >= line))) {
          entries.insert(entries.end(), {{other, 0.25 * value}, {other, 0.75 * value}});
        }
      }
      std::shuffle(entries.begin(), entries.end(), generator);
      for (const auto &[index, value] : entries) {
        indices.push_back(static_cast<Integer>(index + base));
        values.push_back(value.real());
        if ((flags & INFGMRES_COMPLEX) != 0) {
          values.push_back(value.imag());
        }
      }
      offsets.push_back(static_cast<Integer>(indices.size() + base));
    }
  }

  std::vector<Integer> offsets;
  std::vector<Integer> indices;
  std::vector<double> values;
};

// Line 4 is empty.
Dense matrix_for(int flags) {
  std::mt19937 generator(3);
  const Dense random = random_dense(n, n, (flags & INFGMRES_COMPLEX) != 0, generator);
  Dense matrix(n, n);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) {
      const Complex mirror = (flags & INFGMRES_SYMMETRIC) != 0   ? random(j, i)
                             : (flags & INFGMRES_HERMITIAN) != 0 ? std::conj(random(j, i))
                                                                 : 0.0;
      matrix(i, j) = i == 4 || j == 4 || (i + j) % 3 == 1 ? 0.0 : random(i, j) + mirror;
    }
  }
  return matrix;
}

TEST(Input, EveryLayoutGivesTheSameMatrix) {
  for (int flags = 0; flags < INFGMRES_SYMMETRIC + INFGMRES_HERMITIAN; ++flags) {
    SCOPED_TRACE(flags);
    Model model{{constant(12 * identity(n))}, {constant(as_column(linspace(1, 2, n)))}};
    const Problem problem = model.problem();
    const Dense matrix = matrix_for(flags);
    const Scrambled<std::int64_t> wide(matrix, flags, true);
    const Scrambled<std::int32_t> narrow(matrix, flags, false);
    checked(infgmres_problem_add_term(problem, "mu", wide.offsets.data(), wide.indices.data(),
                                      wide.values.data(), flags));
    checked(infgmres_problem_add_term_i32(problem, "-mu^2", narrow.offsets.data(),
                                          narrow.indices.data(), narrow.values.data(), flags));
    model.terms.insert(model.terms.end(), {linear(matrix), minus_mu_squared(matrix)});

    const Solver solver(problem, "tolerance=1e-12");
    const Vector band = linspace(-0.5, 0.8, 5);
    ASSERT_EQ(solver.solve(band), INFGMRES_OK);
    EXPECT_LT(model.worst_error(solver.solution(), band), 1e-11);
  }
}

TEST(Input, ThePapersTaylorMatricesAreHundredsOfTerms) {
  const Dense delay = tridiagonal(n, 0.3, 0.5, -0.2);
  Model model{{constant(tridiagonal(n, 1, 4, 1))}, {constant(as_column(linspace(1, 2, n)))}};
  const Problem problem = model.problem();
  double coefficient = 1;
  for (int l = 0; l < 200; coefficient /= -++l) {
    problem.add_term("mu^" + std::to_string(l), coefficient * delay);
  }
  model.terms.push_back({"", [](Complex mu) { return std::exp(-mu); }, delay});
  for (const char *options : {"extraction=minres", "extraction=gmres"}) {
    const Solver solver(problem, options);
    const Vector band = linspace(0, 1, 11);
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8);
  }
}

// f(z) = 1 / (2 - z)
int reciprocal_series(void * /*context*/, const double *z, double scale, int64_t order,
                      double *series) {
  const Complex distance = 2.0 - Complex(z[0], z[1]);
  for (Index j = 0; j <= order; ++j) {
    reinterpret_cast<Complex *>(series)[j] =
        std::pow(scale / distance, static_cast<int>(j)) / distance;
  }
  return 0;
}

TEST(Input, UserFunctionsWorkInSolveAndInASavedSolution) {
  Model model = vibrating_string(30);
  const Problem problem = model.problem();
  checked(infgmres_problem_define_function(problem, "f", reciprocal_series, nullptr));
  problem.add_term("mu*f(mu^2/4)", identity(30));
  model.terms.push_back({"", [](Complex mu) { return mu / (2.0 - mu * mu / 4.0); }, identity(30)});
  const Solver solver(problem);
  const Vector band = linspace(0, 2, 9);
  ASSERT_EQ(solver.solve(band), INFGMRES_OK);
  EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8);

  const std::string path = testing::TempDir() + "user_function.sol";
  checked(infgmres_solution_save(solver.solution(), path.c_str()));
  infgmres_solution *loaded = nullptr;
  EXPECT_EQ(infgmres_solution_load(path.c_str(), &loaded), INFGMRES_ERROR_EXPRESSION);
  EXPECT_TRUE(message_has("infgmres_solution_load_with_functions"));
  checked(infgmres_solution_load_with_functions(path.c_str(), problem, &loaded));
  EXPECT_EQ(Solution(loaded).at(1.3), solver.solution().at(1.3));
  std::remove(path.c_str());
}

TEST(Input, TrueResidualOfAnyVector) {
  const Model model = vibrating_string(20, 0.5, 2);
  std::mt19937 generator(1);
  const Dense x = random_dense(20, 4, true, generator);
  const Vector mu{1.5, {0.2, -3}};
  for (const Problem &problem : {model.problem(), model.matrix_free_problem()}) {
    const std::vector<double> residuals = problem.residuals(mu, x);
    for (Index j = 0; j < 4; ++j) {
      EXPECT_NEAR(residuals[j] / model.residual(mu[j / 2], x.column(j), j % 2), 1, 1e-13);
    }
  }
}

// So long that several threads compare, copy and check it.
TEST(Input, ALongTermIsReadToItsLastEntry) {
  constexpr Index rows = 1'500'000;
  std::vector<Index> offsets(rows + 1);
  std::iota(offsets.begin(), offsets.end(), 0);
  std::vector<Index> columns(offsets.begin(), offsets.end() - 1);
  std::vector<double> values(offsets.begin() + 1, offsets.end());
  const Problem problem = Problem::of_size(rows);
  const auto add = [&] {
    return infgmres_problem_add_term(problem, "1", offsets.data(), columns.data(), values.data(),
                                     0);
  };
  checked(add());
  checked(add());
  columns.back() = 0;
  checked(add());

  // The solution for this b is x = 1, 2, 3, ...
  const std::vector<double> x = values;
  std::vector<double> b(rows);
  for (Index i = 0; i < rows; ++i) {
    b[i] = values[i] * (2 * x[i] + x[columns[i]]);
  }
  for (const Index place : {rows - 1, rows / 2 - 1}) {
    values[place] = NAN;
    EXPECT_EQ(add(), INFGMRES_ERROR_ARGUMENT);
    EXPECT_TRUE(message_has("values[" + std::to_string(place) + "]")) << infgmres_last_error();
  }
  checked(infgmres_problem_set_rhs(problem, 1, b.data(), 0));
  const double mu = 0;
  double residual = 1;
  checked(infgmres_problem_residual(problem, 1, &mu, x.data(), &residual, 0));
  EXPECT_EQ(residual, 0);
}

TEST(Input, CoefficientsCanBeReadBack) {
  const Problem problem = vibrating_string(3, 1).problem();
  const Vector mu{2.0, {0, 1}};
  Vector values(6);
  checked(
      infgmres_problem_coefficients(problem, 2, doubles(mu), doubles(values), INFGMRES_COMPLEX));
  EXPECT_EQ(values, (Vector{1, -4, {0, 2}, 1, 1, -1}));
}

TEST(Input, LaterChangesDoNotReachASolverAndHandlesOutliveEachOther) {
  const Model model = vibrating_string(25);
  const Vector band = linspace(0, 2, 5);
  const Solution solution = [&] {
    const Problem problem = model.problem();
    const Solver solver(problem);
    problem.add_term("mu", identity(25));
    EXPECT_EQ(solver.solve(band), INFGMRES_OK);
    return solver.solution();
  }();
  EXPECT_LT(model.worst_residual(solution, band), 1e-8);
}

} // namespace
} // namespace support
