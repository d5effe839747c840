#include "folder.hpp"
#include "support/model.hpp"

#include <fstream>

namespace support {
namespace {

class Checkpoint : public InFolder {
protected:
  static constexpr Index rows = 80;

  [[nodiscard]] Solver solver_of(const Problem &problem, const std::string &options) const {
    Solver solver(problem, "error_tolerance=1e-6 threads=1 " + options);
    Dense c(rows, 1);
    c(11, 0) = 1;
    solver.set_outputs(c);
    solver.set_targets(mu);
    checked(infgmres_solver_set_checkpoint(solver, file("checkpoint").c_str()));
    return solver;
  }

  static int stop_at_half(void *solver, int64_t, double) {
    int64_t done = 0;
    infgmres_solver_get_int(static_cast<infgmres_solver *>(solver), "targets_done", &done);
    return done >= 30 ? 1 : 0;
  }

  const Model model = vibrating_string(rows, 0.5, 2);
  const Vector mu = linspace(1, 40, 60);
};

TEST_F(Checkpoint, ARunThatWasStoppedGoesOnInAnotherSolver) {
  for (const std::string options : {"", "keep=outputs", "keep=outputs goal=outputs", "adjoint=1"}) {
    SCOPED_TRACE(options);
    std::filesystem::remove(file("checkpoint"));
    const Solver first = solver_of(model.problem(), "direct=always " + options);
    checked(infgmres_solver_set_progress_callback(first, stop_at_half, first));
    ASSERT_EQ(first.solve(), INFGMRES_WARNING_STOPPED);

    const Solver second = solver_of(model.problem(), "direct=always " + options);
    ASSERT_EQ(second.solve(), INFGMRES_OK) << infgmres_last_error();
    EXPECT_EQ(first.count("direct_solves") + second.count("direct_solves"),
              options == "adjoint=1" ? 120 : 60);

    const Solver third = solver_of(model.problem(), options);
    ASSERT_EQ(third.solve(), INFGMRES_OK) << infgmres_last_error();
    EXPECT_EQ(third.count("factorizations"), 0);
    for (const Complex each : {mu[0], mu[59], (mu[3] + mu[4]) / 2.0}) {
      const Vector exact{model.solve(each)[11], model.solve(each, 1)[11]};
      EXPECT_LT(relative_error(third.solution().outputs().at(each), exact),
                each == mu[0] || each == mu[59] ? 1e-6 : 1e-2);
    }
    EXPECT_EQ(file_count(), 1);
  }
}

TEST_F(Checkpoint, BasesAreKeptAndJudgedByTheNewGoal) {
  const Solver first = solver_of(model.problem(), "direct=never error_tolerance=1e-2");
  ASSERT_EQ(first.solve(Vector(mu.begin(), mu.begin() + 20)), INFGMRES_OK);
  const Solver same = solver_of(model.problem(), "direct=never error_tolerance=1e-2");
  ASSERT_EQ(same.solve(Vector(mu.begin(), mu.begin() + 20)), INFGMRES_OK);
  EXPECT_EQ(same.count("steps"), 0);

  const Solver stricter = solver_of(model.problem(), "direct=never error_tolerance=1e-9");
  ASSERT_EQ(stricter.solve(), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(model.worst_error(stricter.solution(), mu), 1e-9);
  EXPECT_LT(model.worst_error(Solution::load(file("checkpoint")), mu), 1e-9);
}

TEST_F(Checkpoint, OneOfAnotherProblemIsRefusedAndStays) {
  Model stiffer = model;
  stiffer.terms.front().matrix(5, 5) *= 1.001;
  for (const auto make : {&Model::problem, &Model::matrix_free_problem}) {
    std::filesystem::remove(file("checkpoint"));
    ASSERT_EQ(solver_of((model.*make)(), "").solve({1.0}), INFGMRES_OK) << infgmres_last_error();
    const Solver other = solver_of((stiffer.*make)(), "");
    for (int attempt = 0; attempt < 2; ++attempt) {
      EXPECT_EQ(other.solve({1.0}), INFGMRES_ERROR_STATE);
      EXPECT_TRUE(message_has("another problem")) << infgmres_last_error();
    }
    checked(infgmres_solver_set_checkpoint(other, nullptr));
    ASSERT_EQ(other.solve({1.0}), INFGMRES_OK);
    EXPECT_LT(stiffer.worst_error(other.solution(), {1.0}), 1e-6);

    const Solver again = solver_of((model.*make)(), "");
    ASSERT_EQ(again.solve({1.0}), INFGMRES_OK) << infgmres_last_error();
    EXPECT_EQ(again.count("steps"), 0);
  }
}

TEST_F(Checkpoint, ABadPathIsRefusedBeforeAnyStep) {
  std::ofstream(file("checkpoint")) << "some notes that must not be overwritten by a solver";
  const Solver solver = solver_of(model.problem(), "");
  EXPECT_EQ(solver.solve(), INFGMRES_ERROR_FORMAT);
  checked(infgmres_solver_set_checkpoint(solver, file("no/such/folder").c_str()));
  EXPECT_EQ(solver.solve(), INFGMRES_ERROR_FILE);
  EXPECT_EQ(solver.count("steps"), 0);
}

} // namespace
} // namespace support
