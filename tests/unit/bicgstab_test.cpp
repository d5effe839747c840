#include "inner/iterative/bicgstab.hpp"

#include "model_matrices.hpp"

#include <barrier>
#include <thread>

namespace infgmres::model {
namespace {

constexpr std::array preconditioners{Preconditioner::none, Preconditioner::jacobi,
                                     Preconditioner::ilu0};

Result bicgstab(const System &system, Preconditioner preconditioner, double tolerance,
                Index most = 5000) {
  Team team(2);
  return solve(*make_bicgstab(compressed(system.matrix), preconditioner, most, team), system,
               tolerance);
}

void expect_solved(const System &system) {
  for (const Preconditioner preconditioner : preconditioners) {
    SCOPED_TRACE(static_cast<int>(preconditioner));
    const Result result = bicgstab(system, preconditioner, 1e-11);
    EXPECT_LE(result.residual, 1e-11);
    EXPECT_LE(result.error, 1e-7);
  }
}

TEST(Bicgstab, SolvesRealAndComplexSystems) {
  expect_solved(System(helmholtz(3, 5000, 1.25))); // large enough for two threads
  expect_solved(System(convection(30, 5)));
  expect_solved(System(laplacian(30, {-0.05, 0.02})));
  expect_solved(System(laplacian(1)));
}

TEST(Bicgstab, PreconditionersAreExactWhereTheyShouldBe) {
  Matrix diagonal(50), tridiagonal(50);
  for (int i = 0; i < 50; ++i) {
    diagonal[i][i] = tridiagonal[i][i] = {2.0 + i, 1};
    if (i > 0) {
      tridiagonal[i][i - 1] = -1.5;
      tridiagonal[i - 1][i] = {0.5, 0.1 * i};
    }
  }
  EXPECT_EQ(bicgstab(System(diagonal), Preconditioner::jacobi, 1e-13).iterations, 1);
  EXPECT_EQ(bicgstab(System(tridiagonal), Preconditioner::ilu0, 1e-13).iterations, 1);
  EXPECT_GT(bicgstab(System(tridiagonal), Preconditioner::jacobi, 1e-13).iterations, 5);
}

TEST(Bicgstab, SurvivesZeroAndMissingPivots) {
  expect_solved(System({{{1, 2}}, {{0, 3}, {1, 0}, {2, 1}}, {{1, 1}, {2, 4}}}));
  expect_solved(System({{{0, 1}, {1, 1}}, {{0, 1}, {1, 1}, {2, 1}}, {{1, 1}, {2, 1}}}));
}

TEST(Bicgstab, RecoversFromBreakdown) {
  // r^T A r = 0 for every r, so the first step divides by zero, and the best omega is always zero.
  Matrix skew(20);
  for (int i = 0; i < 20; i += 2) {
    skew[i][i + 1] = 1 + i / 20.0;
    skew[i + 1][i] = -skew[i][i + 1];
  }
  expect_solved(System(skew));

  // The second residual is orthogonal to the first.
  System cyclic({{{0, 2}, {2, 1}}, {{0, 1}, {1, 2}}, {{1, 1}, {2, 2}}});
  cyclic.b = {1, 0, 0};
  cyclic.x = {4.0 / 9, -2.0 / 9, 1.0 / 9};
  expect_solved(cyclic);
}

TEST(Bicgstab, StopsAtTheRoundingFloorAndAtTheLimit) {
  const System system(laplacian(40));
  const Result floor = bicgstab(system, Preconditioner::none, 0);
  EXPECT_LE(floor.residual, 1e-14);
  EXPECT_LE(floor.iterations, 1.5 * bicgstab(system, Preconditioner::none, 1e-13).iterations);
  EXPECT_EQ(bicgstab(system, Preconditioner::none, 1e-10, 7).iterations, 7);
}

TEST(Bicgstab, ReportsTheResidualOfASingularSystem) {
  System system({{{0, 1}}, {}});
  system.b = {0.6, 0.8};
  for (const Preconditioner preconditioner : preconditioners) {
    const Result result = bicgstab(system, preconditioner, 1e-8);
    EXPECT_GE(result.residual, 0.8 - 1e-15);
    EXPECT_LE(result.iterations, 300);
  }
}

// Threads that stand for processes. The second has no rows.
struct Processes {
  static constexpr int count = 3;
  static constexpr std::array<int, count + 1> starts{0, 150, 150, 400};

  struct Member {
    Processes *all;
    int rank;
  };

  static int sum(void *context, std::int64_t length, double *values) {
    const auto [all, rank] = *static_cast<Member *>(context);
    all->messages[rank].assign(values, values + length);
    all->meeting.arrive_and_wait();
    for (Index k = 0; k < length; ++k) {
      values[k] = all->messages[0].at(k) + all->messages[1].at(k) + all->messages[2].at(k);
    }
    all->meeting.arrive_and_wait();
    return 0;
  }

  void solve_as(int rank) {
    const int first = starts[rank], rows = starts[rank + 1] - first;
    Member member{this, rank};
    Communicator communicator({rows, first, starts.back(), sum, &member});
    Team team(1);
    const auto apply = [&](const double *local_x, double *y) {
      std::copy_n(as<Complex>(local_x), rows, &gathered[first]);
      meeting.arrive_and_wait();
      std::copy_n(&product(system.matrix, gathered)[first], rows, as<Complex>(y));
      meeting.arrive_and_wait();
    };
    reports[rank] = make_bicgstab(apply, rows, true, 1000, team, communicator)
                        ->solve(reinterpret_cast<const double *>(&system.b[first]),
                                reinterpret_cast<double *>(&x[first]), 1e-10);
    reductions[rank] = communicator.reductions();
  }

  System system{laplacian(20, {0, 0.1})};
  Vector gathered = Vector(400), x = Vector(400);
  std::barrier<> meeting{count};
  std::array<std::vector<double>, count> messages;
  std::array<InnerReport, count> reports;
  std::array<Index, count> reductions{};
};

TEST(Bicgstab, RunsMatrixFreeOnSeveralProcesses) {
  Processes processes;
  std::thread second([&] { processes.solve_as(1); });
  std::thread third([&] { processes.solve_as(2); });
  processes.solve_as(0);
  second.join();
  third.join();
  EXPECT_LE(relative_distance(processes.x, processes.system.x), 1e-8);
  for (int rank = 0; rank < Processes::count; ++rank) {
    EXPECT_EQ(processes.reports[rank].residual, processes.reports[0].residual);
    EXPECT_LE(processes.reports[rank].residual, 1e-10);
    EXPECT_LE(processes.reductions[rank], 3 * processes.reports[0].iterations + 5);
  }
}

} // namespace
} // namespace infgmres::model
