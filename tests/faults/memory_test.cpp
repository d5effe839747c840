#include "cli/scratch.hpp"
#include "faults/banded.hpp"
#include "faults/heap.hpp"

#include <gtest/gtest.h>

#include <filesystem>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace faults {
namespace {

const Vector targets{0.1, 0.9};

// Makes a call with one allocation failing and, if that is fatal, again with none.
using Starved = std::function<void(const std::function<int()> &call)>;

// Runs the scenario until each allocation of its starved call has failed, once alone and once with
// all that follow it. Whatever the scenario allocates it must free.
void fail_each_allocation(const std::function<void(const Starved &)> &scenario) {
  scenario([](const auto &call) { ASSERT_GE(call(), 0) << infgmres_last_error(); });
  for (const bool lasting : {false, true}) {
    Index failures = 0;
    for (Index granted = 0; granted == 0 || heap::refused(); ++granted) {
      const Index blocks = heap::live_blocks();
      scenario([&](const auto &call) {
        int status = (heap::Shortage(granted, lasting), call());
        if (status < 0) {
          ++failures;
          EXPECT_EQ(status, INFGMRES_ERROR_OUT_OF_MEMORY) << infgmres_last_error();
          EXPECT_TRUE(message_has("memory")) << infgmres_last_error();
          status = call();
        }
        EXPECT_EQ(status, INFGMRES_OK) << infgmres_last_error();
      });
      ASSERT_FALSE(testing::Test::HasFailure()) << "allocation " << granted << ", " << lasting;
      ASSERT_EQ(heap::live_blocks(), blocks) << "allocation " << granted << ", " << lasting;
    }
    EXPECT_GT(failures, 0);
  }
}

// Starves a call that makes a handle.
template <class Raw> Raw *made(const Starved &starved, const std::function<int(Raw **)> &make) {
  Raw *raw = nullptr;
  starved([&] {
    const int status = make(&raw);
    const heap::Exemption own;
    EXPECT_EQ(status == INFGMRES_OK, raw != nullptr);
    return status;
  });
  return raw;
}

int exempt_solve(void *problem, const double *sigma, double tolerance, const double *rhs, double *x,
                 int64_t *iterations, int flags) {
  const heap::Exemption own;
  return BandProblem::solve(problem, sigma, tolerance, rhs, x, iterations, flags);
}

void starve_solve(BandProblem problem, Inner inner, const std::string &options,
                  const Vector &mu = targets) {
  fail_each_allocation([&](const Starved &starved) {
    const Solver solver = problem.solver(inner, "tolerance=1e-3 threads=1 " + options);
    if (inner == Inner::callback) {
      checked(infgmres_solver_set_inner_callback(solver, exempt_solve, &problem));
    }
    solver.set_targets(mu);
    starved([&] { return solver.solve(); });
    EXPECT_LE(problem.worst_residual(solver.solution(), mu), 1e-3);
  });
}

class OutOfMemoryInSolve : public testing::TestWithParam<Inner> {};

TEST_P(OutOfMemoryInSolve, GivesAStatusLeaksNothingAndResumes) {
  starve_solve(delay_problem(8), GetParam(), "");
  if (GetParam() <= Inner::cholesky) {
    EXPECT_GT(heap::suitesparse_refusals(), 0);
  }
}

TEST_P(OutOfMemoryInSolve, AlsoAtAComplexCenter) {
  starve_solve(delay_problem(3), GetParam(), "", {{0.2, 0.4}, {0.3, 0.5}});
}

INSTANTIATE_TEST_SUITE_P(, OutOfMemoryInSolve, testing::ValuesIn(all_inners),
                         [](const auto &each) { return name_of(each.param); });

TEST(OutOfMemory, InSupernodalCholesky) {
  starve_solve(delay_problem(70, 69), Inner::cholesky, "", {0.5});
}

TEST(OutOfMemory, InTheLevelsOfMultigrid) {
  starve_solve(delay_problem(700), Inner::amg, "", {0.5});
}

TEST(OutOfMemory, AroundMetis) {
  starve_solve(delay_problem(12, 2), Inner::lu, "ordering=metis", {0.5});
  starve_solve(delay_problem(12, 2), Inner::cholesky, "ordering=metis", {0.5});
}

TEST(OutOfMemory, WhenCholeskyGivesWayToLu) {
  starve_solve(delay_problem(5), Inner::cholesky, "", {3.1});
}

TEST(OutOfMemory, WithTheGmresExtraction) {
  starve_solve(delay_problem(4, 1, 2), Inner::lu, "extraction=gmres", {0.4, 0.5});
}

TEST(OutOfMemory, InIterate) {
  const BandProblem problem = delay_problem(5);
  fail_each_allocation([&](const Starved &starved) {
    const Solver solver = problem.solver(Inner::lu);
    starved([&] { return solver.iterate(3); });
    EXPECT_GE(solver.count("steps"), 3);
    EXPECT_LE(problem.worst_residual(solver.solution(), {0.01}), 1e-6);
  });
}

TEST(OutOfMemory, InTheWorkersOfATeam) {
  const BandProblem problem = delay_problem(8);
  const Solver solver = problem.solver(Inner::lu, "threads=3");
  ASSERT_EQ(solver.solve(targets), INFGMRES_OK);
  const Solution solution = solver.solution();
  const Vector mu = linspace(0.1, 0.9, 256);
  const std::vector<double> expected = solution.evaluate(mu).residuals;
  std::vector<double> residuals(mu.size());
  // There are thousands of allocations, all alike after the first few.
  for (Index granted = 0; granted < 3000; granted += 37) {
    const Index blocks = heap::live_blocks();
    const int status = (heap::Shortage(granted, granted % 2 == 0),
                        infgmres_solution_evaluate(solution, std::ssize(mu), doubles(mu), nullptr,
                                                   residuals.data(), INFGMRES_COMPLEX));
    ASSERT_EQ(status, heap::refused() ? INFGMRES_ERROR_OUT_OF_MEMORY : INFGMRES_OK) << granted;
    ASSERT_EQ(heap::live_blocks(), blocks) << granted;
  }
  EXPECT_EQ(solution.evaluate(mu).residuals, expected);
}

TEST(OutOfMemory, WhileAProblemAndItsSolverAreMade) {
  BandProblem bands = delay_problem(4);
  bands.loads.push_back({decay, bands.loads[0].vectors});
  const Compressed first(bands.terms[0].matrix);
  const Compressed second(bands.terms[1].matrix);
  const double *b = doubles(bands.loads[0].vectors.values);
  fail_each_allocation([&](const Starved &starved) {
    infgmres_problem *problem = nullptr;
    infgmres_solver *solver = nullptr;
    const auto add = [&](const char *f, const Compressed &c, int flags) {
      return infgmres_problem_add_term(problem, f, c.offsets.data(), c.indices.data(),
                                       doubles(c.values), INFGMRES_COMPLEX | flags);
    };
    const std::vector<std::function<int()>> calls{
        [&] { return infgmres_problem_create(4, &problem); },
        [&] { return add("1", first, INFGMRES_CSC); },
        [&] { return add("-mu", second, 0); },
        [&] {
          return infgmres_problem_add_operator(problem, "exp(-mu)", BandProblem::apply,
                                               &bands.terms[2], 0);
        },
        [&] { return infgmres_problem_set_rhs(problem, 1, b, INFGMRES_COMPLEX); },
        [&] { return infgmres_problem_add_rhs_term(problem, "exp(-mu)", 1, b, INFGMRES_COMPLEX); },
        [&] { return infgmres_solver_create(problem, &solver); },
        [&] { return infgmres_solver_set_string(solver, "tolerance", "1e-10"); },
        [&] { return infgmres_solver_set_targets(solver, 1, doubles(targets), INFGMRES_COMPLEX); },
        [&] { return infgmres_solver_add_interval(solver, doubles(targets), INFGMRES_COMPLEX); }};
    // The retry starts at the call that failed, which must have changed nothing.
    std::size_t done = 0;
    starved([&] {
      int status = INFGMRES_OK;
      while (done < calls.size() && (status = calls[done]()) == INFGMRES_OK) {
        ++done;
      }
      return status;
    });
    const Handle problem_owner(problem);
    const Handle solver_owner(solver);
    ASSERT_EQ(infgmres_solver_solve(solver), INFGMRES_OK) << infgmres_last_error();
    infgmres_solution *solution = nullptr;
    checked(infgmres_solver_solution(solver, &solution));
    EXPECT_LE(bands.worst_residual(Solution(solution), targets), 1e-10);
  });
}

class OutOfMemoryAfterSolve : public Scratch {
protected:
  OutOfMemoryAfterSolve() { checked(solver.solve(targets)); }

  // Starves a call that makes a solution, whose rows must be the last ones of x.
  void starve_making(const std::function<int(infgmres_solution **)> &make) {
    const Vector x = solver.solution().at(0.9);
    fail_each_allocation([&](const Starved &starved) {
      const Vector rows = Solution(made(starved, make)).at(0.9);
      EXPECT_LE(relative_error(rows, Vector(x.end() - std::ssize(rows), x.end())), 1e-14);
    });
  }

  BandProblem problem = delay_problem(5);
  Solver solver = problem.solver(Inner::lu);
};

TEST_F(OutOfMemoryAfterSolve, InTheCallsThatMakeSolutions) {
  starve_making([&](auto **result) { return infgmres_solver_solution(solver, result); });
  const Solution solution = solver.solution();
  const std::array<double, 5> c{0, 0, 0, 0, 1};
  starve_making(
      [&](auto **result) { return infgmres_solution_project(solution, 1, c.data(), 0, result); });
  const Index row = 4;
  starve_making(
      [&](auto **result) { return infgmres_solution_select(solution, 1, &row, 0, result); });
}

TEST_F(OutOfMemoryAfterSolve, InTheCallsThatWriteNumbers) {
  const Solution solution = solver.solution();
  const Problem handle = problem.problem();
  const Vector x = solution.evaluate(targets).x.values;
  const double *mu = doubles(targets);
  constexpr int flags = INFGMRES_COMPLEX;
  Index count = 0;
  const std::vector<std::function<int(double *)>> calls{
      [&](double *to) { return infgmres_solution_evaluate(solution, 2, mu, to, nullptr, flags); },
      [&](double *to) { return infgmres_solution_derivative(solution, 2, mu, to, nullptr, flags); },
      [&](double *to) { return infgmres_solution_norm(solution, 2, mu, to, nullptr, flags); },
      [&](double *to) { return infgmres_problem_coefficients(handle, 2, mu, to, flags); },
      [&](double *to) { return infgmres_problem_residual(handle, 2, mu, doubles(x), to, flags); },
      [&](double *to) { return infgmres_solver_history(solver, "residual", 3, to, &count); },
      [&](double *to) { return infgmres_solver_poles(solver, 3, to, nullptr, &count); },
      [&](double *to) { return infgmres_solver_convergence_factor(solver, 0, 2, mu, to, flags); }};
  for (const auto &call : calls) {
    std::vector<double> expected(20);
    ASSERT_EQ(call(expected.data()), INFGMRES_OK);
    fail_each_allocation([&](const Starved &starved) {
      std::vector<double> numbers(20);
      starved([&] { return call(numbers.data()); });
      EXPECT_EQ(numbers, expected);
    });
  }
}

TEST_F(OutOfMemoryAfterSolve, InSaveAndLoad) {
  const std::string path = folder / "solution";
  const Solution solution = solver.solution();
  fail_each_allocation([&](const Starved &starved) {
    starved([&] { return infgmres_solution_save(solution, path.c_str()); });
    EXPECT_EQ(Solution::load(path).at(0.9), solution.at(0.9));
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);
  });
  starve_making([&](auto **result) { return infgmres_solution_load(path.c_str(), result); });
}

// Also what OpenBLAS and the C library hold. A sanitizer's heap is not in it.
std::size_t bytes_from_malloc() {
#if defined(__GLIBC__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 233
  return mallinfo2().uordblks + mallinfo2().hblkhd;
#else
  return 0;
#endif
}

TEST(Memory, StaysFlatOverAThousandCycles) {
  const BandProblem problem = delay_problem(30, 2);
  const auto run = [&](std::size_t cycles) {
    for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
      const Solver solver = problem.solver(all_inners[cycle % all_inners.size()], "threads=2");
      ASSERT_EQ(solver.solve(targets), INFGMRES_OK);
      ASSERT_EQ(solver.solution().evaluate(targets).status, INFGMRES_OK);
    }
  };
  run(10 * all_inners.size());
  const Index blocks = heap::live_blocks();
  const std::size_t bytes = bytes_from_malloc();
  run(1000);
  EXPECT_EQ(heap::live_blocks(), blocks);
  // malloc counts the blocks in its caches as used. The least leak in each cycle would be 32,000.
  EXPECT_LE(bytes_from_malloc(), bytes + 16'000);
}

} // namespace
} // namespace faults
