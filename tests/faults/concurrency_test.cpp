#include "faults/banded.hpp"

#include <dlfcn.h>
#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>
#include <latch>
#include <thread>

namespace faults {
namespace {

const Vector targets = linspace(0.1, 0.9, 5);

// Large enough for the products, the orthogonalization and the inner solvers to use three threads.
const BandProblem &large_problem() {
  static const BandProblem problem = delay_problem(40'000);
  return problem;
}

// Calls task(0) to task(count - 1), each on its own thread, from a common start.
void at_once(int count, const std::function<void(int)> &task) {
  std::latch start(count);
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int i = 0; i < count; ++i) {
    threads.emplace_back([&, i] {
      start.arrive_and_wait();
      task(i);
    });
  }
  for (std::thread &thread : threads) {
    thread.join();
  }
}

// The results of all that can be asked of a solution.
Vector all_answers(const Solution &solution, const Vector &mu) {
  Vector answers = solution.evaluate(mu).x.values;
  const Vector slopes = solution.derivative({mu[0]}).x.values;
  answers.insert(answers.end(), slopes.begin(), slopes.end());
  const Solution total = solution.project(as_column(Vector(solution.get("rows"), 1.0)));
  const Values totals = total.evaluate(linspace(0, 1, 200));
  answers.insert(answers.end(), totals.x.values.begin(), totals.x.values.end());
  answers.insert(answers.end(), totals.residuals.begin(), totals.residuals.end());
  return answers;
}

TEST(Concurrency, TheLargeProblemStartsATeam) {
  const std::filesystem::path tasks = "/proc/self/task";
  if (!std::filesystem::exists(tasks)) {
    GTEST_SKIP() << "threads cannot be counted here";
  }
  const auto threads = [&] {
    return std::distance(std::filesystem::directory_iterator(tasks), {});
  };
  const Index before = threads();
  const Solver solver = large_problem().solver(Inner::bicgstab, "threads=3");
  ASSERT_EQ(solver.iterate(1), INFGMRES_OK);
  EXPECT_GE(threads(), before + 2);
}

TEST(Concurrency, ManyThreadsShareASolutionWhileItsSolverGrowsAndDies) {
  auto solver = std::make_unique<Solver>(large_problem().solver(Inner::lu, "threads=3"));
  ASSERT_EQ(solver->iterate(5), INFGMRES_OK); // leaves room in the basis's last panel
  const Solution solution = solver->solution();
  const Vector expected = all_answers(solution, targets);
  std::atomic<bool> growing = true;
  at_once(4, [&](int thread) {
    if (thread == 0) {
      EXPECT_EQ(solver->iterate(5), INFGMRES_OK);
      solver->set("center=0.5 center_imag=0.5"); // which makes the basis complex
      EXPECT_EQ(solver->iterate(2), INFGMRES_OK);
      solver.reset();
      growing = false;
    }
    do {
      EXPECT_TRUE(all_answers(solution, targets) == expected);
    } while (growing);
  });
}

TEST(Concurrency, ConstCallsShareAProblemAndASolver) {
  const BandProblem bands = delay_problem(300);
  const Problem problem = bands.problem();
  const Solver solver(problem);
  ASSERT_EQ(solver.solve(targets), INFGMRES_OK);
  const Dense x = solver.solution().evaluate(targets).x;
  const std::vector<double> residuals = problem.residuals(targets, x);
  const std::vector<double> history = solver.history("residual");
  at_once(4, [&](int) {
    EXPECT_EQ(problem.residuals(targets, x), residuals);
    EXPECT_EQ(solver.history("residual"), history);
    EXPECT_TRUE(solver.solution().evaluate(targets).x.values == x.values);
    const Solver own(problem);
    EXPECT_EQ(own.solve(targets), INFGMRES_OK);
    EXPECT_TRUE(own.solution().evaluate(targets).x.values == x.values);
  });
}

class SeparateSolvers : public testing::TestWithParam<Inner> {};

TEST_P(SeparateSolvers, GiveTheSameBitsAloneAndAtOnce) {
  const auto solve = [](int threads) {
    const Solver solver =
        large_problem().solver(GetParam(), "tolerance=1e-4 threads=" + std::to_string(threads));
    EXPECT_EQ(solver.solve(targets), INFGMRES_OK);
    return solver.solution().evaluate({0.9}).x;
  };
  const std::array alone{solve(3), solve(1)};
  for (const Dense &x : alone) {
    EXPECT_LE(large_problem().residuals({0.9}, x)[0], 1e-4);
  }
  at_once(3, [&](int thread) {
    EXPECT_TRUE(solve(thread % 2 == 0 ? 3 : 1).values == alone[thread % 2].values);
  });
}

INSTANTIATE_TEST_SUITE_P(, SeparateSolvers,
                         testing::ValuesIn(all_inners.begin() + 1, all_inners.end()),
                         [](const auto &each) { return name_of(each.param); });

// Dense blocks that barely touch give supernodes in subtrees, which a team solves side by side.
TEST(Concurrency, SupernodalSolvesGiveTheSameBitsAloneAndAtOnce) {
  constexpr Index block = 150;
  BandProblem problem = delay_problem(12 * block, block - 1);
  Band &stiffness = problem.terms[0].matrix;
  stiffness.for_each_place([&](Index i, Index j) {
    stiffness(i, j) *= i / block == j / block || std::abs(i - j) == 1 ? 1 : 0;
  });
  const Problem shared = problem.problem();
  const auto solve = [&] {
    const Solver solver(shared, "inner=cholesky threads=3");
    EXPECT_EQ(solver.solve(targets), INFGMRES_OK);
    EXPECT_EQ(solver.text("inner_used"), "cholesky");
    return solver.solution().evaluate({0.9}).x;
  };
  const Dense alone = solve();
  EXPECT_LE(problem.residuals({0.9}, alone)[0], 1e-8);
  at_once(2, [&](int) { EXPECT_TRUE(solve().values == alone.values); });
}

// Each thread takes a group of neighbors, with a factorization of its own.
TEST(Concurrency, DirectValuesSideBySideAreRightAndCanBeResumed) {
  const BandProblem problem = delay_problem(6000, 3, 2);
  const Vector band = linspace(0, 1, 60);
  const auto solve = [&](const std::string &options, int least_calls) {
    const Solver solver = problem.solver(Inner::automatic, "direct=always " + options);
    int calls = 1;
    for (int status = solver.solve(band); status != INFGMRES_OK && calls < 99; ++calls) {
      EXPECT_EQ(status, INFGMRES_WARNING_MAX_STEPS) << infgmres_last_error();
      solver.set("max_steps=" + std::to_string(9 * (calls + 1)));
      status = solver.solve();
    }
    EXPECT_GE(calls, least_calls);
    EXPECT_EQ(solver.count("direct_solves"), 60);
    EXPECT_GE(solver.count("factorizations"), 60);
    const Solution solution = solver.solution();
    EXPECT_LE(problem.worst_residual(solution, band), 1e-13);
    EXPECT_LE(problem.worst_residual(solution, linspace(0.013, 0.99, 31)), 1e-7);
    return solution.evaluate({band[7], 0.51}).x.values;
  };
  const Vector unbroken = solve("threads=3", 1);
  EXPECT_TRUE(solve("threads=3", 1) == unbroken);
  EXPECT_LT(relative_error(solve("threads=3 max_steps=9", 10), unbroken), 1e-7);
  EXPECT_LT(relative_error(solve("threads=1", 1), unbroken), 1e-7);
}

TEST(Concurrency, EachThreadHasItsOwnMessage) {
  constexpr int count = 4;
  std::latch all_failed(count);
  at_once(count, [&](int thread) {
    EXPECT_STREQ(infgmres_last_error(), "");
    infgmres_problem *problem = nullptr;
    EXPECT_EQ(infgmres_problem_create(-thread, &problem), INFGMRES_ERROR_ARGUMENT);
    all_failed.arrive_and_wait();
    EXPECT_TRUE(message_has("n is " + std::to_string(-thread) + ","));
  });
}

class HostSettings : public testing::Test {
protected:
  using Settings = std::array<int, 3>;

  // Each is there only if some library brought it.
  static constexpr std::array getters{"openblas_get_num_threads", "omp_get_max_threads",
                                      "omp_get_max_active_levels"};
  static constexpr std::array setters{"openblas_set_num_threads", "omp_set_num_threads",
                                      "omp_set_max_active_levels"};

  static Settings read() {
    Settings settings{};
    for (std::size_t i = 0; i < settings.size(); ++i) {
      auto *const get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, getters[i]));
      settings[i] = get != nullptr ? get() : 0;
    }
    return settings;
  }

  static void write(const Settings &settings) {
    for (std::size_t i = 0; i < settings.size(); ++i) {
      if (auto *const set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, setters[i]))) {
        set(settings[i]);
      }
    }
  }

  HostSettings() {
    write({2, 5, 3});
    chosen = read();
  }
  ~HostSettings() override { write(original); }

  void witness() {
    ++calls;
    EXPECT_EQ(read(), chosen);
    EXPECT_EQ(std::this_thread::get_id(), caller);
  }

  Settings original = read();
  Settings chosen{};
  std::thread::id caller = std::this_thread::get_id();
  int calls = 0;
};

TEST_F(HostSettings, AreRestoredAfterSolversThatOverlap) {
  const BandProblem problem = delay_problem(200, 60);
  const auto solve = [&](int which) {
    const Solver solver = problem.solver(all_inners[which]);
    EXPECT_EQ(solver.solve(targets), INFGMRES_OK);
    EXPECT_EQ(solver.solution().evaluate(targets).status, INFGMRES_OK);
  };
  for (int which = 0; which < 5; ++which) {
    solve(which);
    EXPECT_EQ(read(), chosen);
  }
  at_once(5, solve);
  EXPECT_EQ(read(), chosen);
}

TEST_F(HostSettings, AreWhatCallbacksSeeOnTheCallingThread) {
  static std::function<void()> observe;
  observe = [this] { witness(); };
  const Problem problem = large_problem().problem();
  const auto zero_series = [](void *, const double *, double, int64_t order, double *series) {
    observe();
    std::fill_n(series, 2 * (order + 1), 0.0);
    return 0;
  };
  const auto apply = [](void *term, const double *x, double *y) {
    observe();
    return BandProblem::apply(term, x, y);
  };
  const auto solve = [](void *context, const double *sigma, double tolerance, const double *rhs,
                        double *x, int64_t *iterations, int flags) {
    observe();
    return BandProblem::solve(context, sigma, tolerance, rhs, x, iterations, flags);
  };
  const auto progress = [](void *, int64_t, double) {
    observe();
    return 0;
  };
  BandProblem bands = large_problem();
  checked(infgmres_problem_define_function(problem, "zero", zero_series, nullptr));
  checked(infgmres_problem_add_operator(problem, "zero(mu)", apply, bands.terms.data(), 0));
  const Solver solver(problem, "threads=3 tolerance=1e-3");
  checked(infgmres_solver_set_inner_callback(solver, solve, &bands));
  checked(infgmres_solver_set_progress_callback(solver, progress, nullptr));
  EXPECT_EQ(solver.solve(targets), INFGMRES_OK);
  const int during_solve = calls;
  EXPECT_GT(during_solve, 0);
  EXPECT_EQ(solver.solution().evaluate(targets).status, INFGMRES_OK);
  EXPECT_GT(calls, during_solve);
}

} // namespace
} // namespace faults
