#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace support {
namespace {

struct DenseBlocks {
  const Model *model;
  Index widest = 0;
  int code = 0;

  static int solve_block(void *context, const double *sigma, double, int64_t columns,
                         const double *rhs, double *x, int64_t *, int flags) {
    auto &self = *static_cast<DenseBlocks *>(context);
    self.widest = std::max(self.widest, columns);
    const Index parts = flags != 0 ? 2 : 1;
    Vector b(self.model->size());
    for (Index j = 0; j < columns; ++j) {
      for (Complex &entry : b) {
        entry = {rhs[0], parts == 2 ? rhs[1] : 0};
        rhs += parts;
      }
      for (const Complex entry : solve(self.model->a({sigma[0], sigma[1]}), b)) {
        x = std::copy_n(reinterpret_cast<const double *>(&entry), parts, x);
      }
    }
    return columns > 1 ? self.code : 0;
  }

  static int solve_one(void *context, const double *sigma, double tolerance, const double *rhs,
                       double *x, int64_t *iterations, int flags) {
    return solve_block(context, sigma, tolerance, 1, rhs, x, iterations, flags);
  }
};

TEST(BlockCallback, GetsWholeBlocksAndMayFail) {
  for (const double damping : {0.0, 0.4}) {
    Model model = vibrating_string(30, damping, 3);
    model.loads.front().matrix(2, 1) = {0, 1}; // complex, also where A is real
    DenseBlocks blocks{&model, 0, 7};
    const Solver solver(model.problem(), "error_tolerance=1e-6");
    const auto set = [&] {
      return infgmres_solver_set_block_callback(solver, DenseBlocks::solve_block, &blocks);
    };
    EXPECT_EQ(set(), INFGMRES_ERROR_STATE);
    checked(infgmres_solver_set_inner_callback(solver, DenseBlocks::solve_one, &blocks));
    checked(set());
    const Vector mu = linspace(0.5, 5, 9);
    EXPECT_EQ(solver.solve(mu), INFGMRES_ERROR_CALLBACK);
    blocks.code = 0;
    ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
    EXPECT_GE(blocks.widest, 3);
    EXPECT_LT(model.worst_error(solver.solution(), mu), 1e-6);
  }
}

} // namespace
} // namespace support
