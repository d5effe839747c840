// Problems in which a small residual hides a large error, or a large one a right answer.
#include "faults/claims.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

namespace faults {
namespace {

constexpr Formula lossy{"1+0.02i", [](Wide) { return Wide(1, 0.02); }};
constexpr Formula inertial{"-mu^2", [](Wide mu) { return -mu * mu; }};

Vector geometric(double from, double to, Index count) {
  Vector mu = linspace(std::log(from), std::log(to), count);
  std::ranges::for_each(mu, [](Complex &each) { each = std::exp(each.real()); });
  return mu;
}

// A(mu) = f K - mu^2 M, with both empty.
BandProblem vibrating(Formula f, Index n, Index reach) {
  return {{{f, Band(n, reach)}, {inertial, Band(n, reach)}}, {{one, Dense(n, 1)}}};
}

void add_spring(Band &k, Index i, Index j, double stiffness) {
  k(i, i) += stiffness;
  k(j, j) += stiffness;
  k(i, j) = k(j, i) = -stiffness;
}

// Uneven masses and springs without a support, pushed at one end.
BandProblem free_chain(Index n) {
  BandProblem problem = vibrating(lossy, n, 1);
  for (Index i = 0; i < n; ++i) {
    problem.terms[1].matrix(i, i) = (2 + std::cos(i)) / n;
    if (i > 0) {
      add_spring(problem.terms[0].matrix, i - 1, i, (2 + std::sin(i)) * n);
    }
  }
  problem.loads[0].vectors(0, 0) = 1;
  return problem;
}

// Held at its first node. Every fifth unknown is a multiplier that ties its two neighbors.
BandProblem tied_chain(Index n) {
  BandProblem problem = vibrating(lossy, n, 2);
  Band ties(n, 2);
  problem.terms[0].matrix(0, 0) = n;
  for (Index i = 1; i < n; ++i) {
    if (i % 5 == 3) {
      ties(i, i - 1) = ties(i - 1, i) = 1;
      ties(i, i + 1) = ties(i + 1, i) = -1;
    } else {
      problem.terms[1].matrix(i, i) = 1.0 / n;
    }
    if (i % 5 < 3) {
      add_spring(problem.terms[0].matrix, i - 1, i, (2 + std::sin(i)) * n);
    }
  }
  problem.terms.push_back({one, ties});
  problem.loads[0].vectors(8, 0) = 1; // it opens a gap
  return problem;
}

// Curl-curl on a strip that is two cells wide. A gradient costs only mu^2.
BandProblem edge_strip(Index cells) {
  const Index n = 3 * cells + 2;
  BandProblem problem = vibrating(lossy, n, 3);
  for (Index cell = 0; cell < 2 * cells; ++cell) {
    const Index first = cell / 2 * 3;
    const std::array edges{first + cell % 2, first + cell % 2 + 3, first + 2};
    const std::array signs{-1, 1, cell % 2 == 0 ? -1 : 1};
    for (Index place = 0; place < 9; ++place) {
      problem.terms[0].matrix(edges[place / 3], edges[place % 3]) +=
          signs[place / 3] * signs[place % 3];
    }
  }
  for (Index i = 0; i < n; ++i) {
    problem.terms[1].matrix(i, i) = i % 7 == 0 ? 9 : 1;
  }
  problem.loads[0].vectors(n / 3, 0) = 1;
  return problem;
}

// Rows and unknowns get unrelated units, between 2^-bits and 2^bits.
BandProblem in_odd_units(BandProblem problem, int bits) {
  const auto unit = [bits](Index i) { return std::exp2(std::round(bits * std::sin(i * i))); };
  for (BandProblem::Term &term : problem.terms) {
    term.matrix.for_each_place(
        [&](Index i, Index j) { term.matrix(i, j) *= unit(i) * unit(j + 999); });
  }
  for (Index i = 0; i < problem.size(); ++i) {
    problem.loads[0].vectors(i, 0) *= unit(i);
  }
  return problem;
}

BandProblem with_penalty(BandProblem problem, double penalty) {
  problem.terms[0].matrix(0, 0) *= penalty;
  problem.loads[0].vectors(0, 0) = penalty;
  return problem;
}

// With error_tolerance alone, and the last row as an output. Checks all claims on the way.
bool converges(BandProblem problem, Vector targets, double error_tolerance,
               const std::string &options, Inner inner = Inner::automatic) {
  RandomCase run;
  run.outputs = {problem.size() - 1};
  run.problem = std::move(problem);
  run.inner = inner;
  run.outputs_only = options.find("goal=outputs") != std::string::npos;
  run.tolerance = std::numeric_limits<double>::infinity();
  run.error_tolerance = error_tolerance;
  run.others = {(targets[0] + targets[1]) / 2.0, 0.9 * targets.back()};
  run.targets = std::move(targets);
  std::ostringstream words;
  words << "threads=1 error_tolerance=" << error_tolerance << ' ' << options;
  run.options = words.str();
  run.description = run.options + " " + name_of(inner);
  Tally tally;
  solve_and_check(run, tally);
  return tally.converged == 1;
}

// x_0 is 0 to 30 digits in the second column, but 1 in the first, whose basis it shares.
TEST(Residual, OfALoadBesideAPenaltyIsThePlainOne) {
  BandProblem problem = delay_problem(40, 1, 2);
  problem.terms[0].matrix(0, 0) = problem.loads[0].vectors(0, 0) = 1e30;
  problem.loads[0].vectors(0, 1) = 0;
  const Solver solver = problem.solver(Inner::lu, "direct=never");
  EXPECT_GT(solver.solve({0.2, 0.7}), INFGMRES_OK);
  EXPECT_LT(solver.real("error"), 1e-10);
  const Values values = solver.solution().evaluate({0.7});
  EXPECT_LE(values.residuals[0], 1e-8);
  EXPECT_GE(2 * values.residuals[1], problem.residuals({0.7}, values.x)[1]);
}

TEST(HardProblems, AnInexactSolverSeesTheErrorInSmallRows) {
  const BandProblem problem = in_odd_units(delay_problem(12, 2), 20);
  for (const Inner inner : {Inner::bicgstab, Inner::amg}) {
    EXPECT_TRUE(converges(problem, linspace(0, 1, 7), 1e-4, "direct=never", inner));
  }
  // Without scaling it may fail, but must then say so.
  for (const Inner inner : {Inner::bicgstab, Inner::callback, Inner::matrix_free}) {
    converges(problem, linspace(0, 1, 7), 1e-4, "equilibrate=0 direct=never", inner);
  }
}

TEST(HardProblems, TargetsThatKeepFailingTheirCheckAreGivenUp) {
  const BandProblem problem = with_penalty(delay_problem(20, 2), 1e28);
  const Solver solver =
      problem.solver(Inner::lu, "equilibrate=0 direct=never extraction=minres max_steps=200");
  EXPECT_NE(solver.solve(linspace(0, 1, 10)), INFGMRES_WARNING_MAX_STEPS);
  EXPECT_TRUE(converges(problem, linspace(0, 1, 10), 1e-6, ""));
}

// b = (1 - mu / root) B has only four digits at the last target.
TEST(HardProblems, TheRoundingOfLoadsThatCancelIsMagnifiedLikeAnyOther) {
  BandProblem problem = in_odd_units(delay_problem(10, 2), 20);
  problem.loads.push_back({minus_mu, 1 / (0.7 + 1e-12) * problem.loads[0].vectors});
  EXPECT_FALSE(converges(problem, linspace(0.1, 0.7, 4), 1e-7, "direct=never"));
  EXPECT_TRUE(converges(problem, linspace(0.1, 0.7, 4), 1e-1, "direct=never"));
}

// It is large enough for residuals in working precision, and for solves in lockstep.
TEST(HardProblems, ADirectSolveSeesThatItsLoadsCancel) {
  BandProblem problem = delay_problem(1200);
  problem.loads.push_back({minus_mu, 1 / (0.7 + 1e-12) * problem.loads[0].vectors});
  for (const Inner inner : {Inner::automatic, Inner::lu}) {
    EXPECT_FALSE(converges(problem, linspace(0.1, 0.7, 40), 1e-7, "direct=always", inner));
    EXPECT_TRUE(converges(problem, linspace(0.1, 0.69, 40), 1e-7, "direct=always", inner));
  }
}

TEST(HardProblems, GradientsFarBelowTheCenterAreNotOverlooked) {
  for (const int bits : {0, 30}) {
    const BandProblem problem = in_odd_units(edge_strip(40), bits);
    EXPECT_TRUE(converges(problem, geometric(1e-3, 1.2, 15), 1e-3, "direct=never"));
    EXPECT_TRUE(converges(problem, geometric(1e-5, 1.2, 15), 1e-5, ""));
  }
}

// Galerkin's system can be singular where A is not.
TEST(HardProblems, MultipliersLeaveNoBlindSpot) {
  for (const int bits : {0, 30}) {
    EXPECT_TRUE(
        converges(in_odd_units(tied_chain(46), bits), linspace(0.1, 20, 15), 1e-5, "direct=never"));
  }
}

TEST(HardProblems, TheRoundingOfLargeRowsIsNoWarningIfOnlyTheErrorCounts) {
  const BandProblem problem = in_odd_units(tied_chain(71), 30);
  EXPECT_TRUE(converges(problem, linspace(0.1, 20, 15), 1e-6, "direct=always"));
  EXPECT_TRUE(converges(problem, linspace(0.1, 20, 15), 1e-5, "direct=never", Inner::callback));
}

// At the low end, rounding in K x alone would move x by more than the tolerance.
TEST(HardProblems, AFreeStructureNeedsNoDirectSolvesAtLowFrequencies) {
  const Vector band = geometric(3e-4, 10, 60);
  EXPECT_FALSE(converges(free_chain(400), band, 3e-6, "direct=never one_basis=1"));
  EXPECT_TRUE(converges(free_chain(400), band, 3e-6, "direct=never"));
}

// Rounding moves all of x by percents at the low end, and the output is tiny by its unit alone.
TEST(HardProblems, AnOutputOfANearlySingularProblemIsNotTakenForZero) {
  BandProblem problem = free_chain(1200);
  const Index last = problem.size() - 1;
  for (BandProblem::Term &term : problem.terms) {
    term.matrix(last - 1, last) *= 0x1p40;
    term.matrix(last, last) *= 0x1p40;
  }
  // The first may fail, but must then say so.
  converges(problem, geometric(2e-5, 1, 6), 1e-4, "direct=always goal=outputs");
  EXPECT_TRUE(converges(problem, geometric(1e-4, 1, 6), 1e-4, "direct=always goal=outputs"));
}

} // namespace
} // namespace faults
