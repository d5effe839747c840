#include "support/model.hpp"

#include <gtest/gtest.h>

#include <chrono>
#include <thread>

namespace support {
namespace {

// A(mu) = 2 + exp(i mu), and b = 1.
struct ScalarBox {
  int calls = 0;
  int fails_at = 0;
  int dawdles_at = 0;

  static int assemble(void *context, const double *mu, infgmres_problem *sample) {
    ScalarBox &box = *static_cast<ScalarBox *>(context);
    if (++box.calls == box.dawdles_at) {
      std::this_thread::sleep_for(std::chrono::milliseconds(600));
    }
    const std::vector<Index> offsets{0, 1};
    infgmres_problem_add_term(sample, "1", offsets.data(), offsets.data(),
                              doubles({2.0 + std::polar(1.0, mu[0])}), INFGMRES_COMPLEX);
    infgmres_problem_set_rhs(sample, 1, doubles({1.0}), INFGMRES_COMPLEX);
    return box.calls == box.fails_at ? 1 : 0;
  }

  Solver solver() {
    const Problem problem = Problem::of_size(1);
    checked(infgmres_problem_set_black_box(problem, 1, assemble, this));
    Solver result(problem);
    result.set_targets(linspace(0, 3, 200));
    return result;
  }
};

// Goes on to the end, and returns the assemblies of a run that was never interrupted.
int expect_right_result(const Solver &solver) {
  EXPECT_EQ(solver.solve(), INFGMRES_OK);
  EXPECT_LT(std::abs(solver.solution().at(1.0)[0] * (2.0 + std::polar(1.0, 1.0)) - 1.0), 1e-8);
  ScalarBox plain;
  EXPECT_EQ(plain.solver().solve(), INFGMRES_OK);
  return plain.calls;
}

TEST(InterruptedBox, KeepsItsAssembliesWhenOneFails) {
  ScalarBox box{.fails_at = 20};
  const Solver solver = box.solver();
  ASSERT_EQ(solver.solve(), INFGMRES_ERROR_CALLBACK);
  const int usual = expect_right_result(solver);
  EXPECT_EQ(box.calls, usual + 1);
}

TEST(InterruptedBox, HearsTheProgressCallbackWhileItIsFitted) {
  ScalarBox box{.dawdles_at = 20};
  const Solver solver = box.solver();
  checked(infgmres_solver_set_progress_callback(
      solver, [](void *, int64_t, double) { return 1; }, nullptr));
  ASSERT_EQ(solver.solve(), INFGMRES_WARNING_STOPPED);
  EXPECT_LE(box.calls, 20);
  EXPECT_EQ(solver.solution().evaluate({1.0}).status, INFGMRES_WARNING_MISFIT);
  checked(infgmres_solver_set_progress_callback(solver, nullptr, nullptr));
  const int usual = expect_right_result(solver);
  EXPECT_EQ(box.calls, usual);
}

} // namespace
} // namespace support
