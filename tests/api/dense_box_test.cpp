// A dense black box with no short sum, of which only outputs are wanted.
#include "support/client.hpp"

#include <gtest/gtest.h>

#include <cstdio>

namespace support {
namespace {

// Point scatterers on a line, each of which feels all the others.
struct Scatterers {
  static constexpr Index n = 320;

  static Dense matrix(double k) {
    Vector by_distance{1};
    for (Index d = 1; d < n; ++d) {
      by_distance.push_back(
          std::polar(0.2 / static_cast<double>(d), k * static_cast<double>(d) / n));
    }
    Dense a(n, n);
    for (Index place = 0; place < n * n; ++place) {
      const Index d = place % n - place / n;
      a.values[place] = (d < 0 ? 0.5 : 1) * by_distance[std::abs(d)];
    }
    return a;
  }

  static int assemble(void *context, const double *mu, infgmres_problem *sample) {
    Scatterers &box = *static_cast<Scatterers *>(context);
    if (++box.assemblies == box.failing_assembly) {
      return 1;
    }
    std::vector<Index> offsets(n + 1);
    std::vector<Index> rows(n * n);
    for (Index place = 0; place < n * n; ++place) {
      offsets[place / n + 1] = place + 1;
      rows[place] = place % n;
    }
    return infgmres_problem_add_term(sample, "1", offsets.data(), rows.data(),
                                     doubles(matrix(mu[0]).values),
                                     INFGMRES_COMPLEX | INFGMRES_CSC);
  }

  int assemblies = 0;
  int failing_assembly = 0;
};

TEST(DenseBox, IsSolvedAtItsSamplesAndSurvivesAFailure) {
  constexpr Index n = Scatterers::n;
  Scatterers box{.failing_assembly = 25};
  Dense b(n, 2);
  b(0, 0) = b(100, 1) = 1;
  Dense c(n, 3);
  c(5, 0) = c(200, 1) = 1;
  c(n - 1, 2) = 1e-9;
  const Problem problem = Problem::of_size(n);
  checked(infgmres_problem_set_rhs(problem, 2, doubles(b.values), INFGMRES_COMPLEX));
  checked(infgmres_problem_set_black_box(problem, 0, Scatterers::assemble, &box));
  const Solver solver(problem, "goal=outputs keep=outputs error_tolerance=1e-4");
  solver.set_outputs(c);
  const Vector mu = linspace(1, 15, 300);
  ASSERT_EQ(solver.solve(mu), INFGMRES_ERROR_CALLBACK);
  ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(box.assemblies, 60);
  EXPECT_EQ(solver.count("rank"), 0);

  const std::string path = testing::TempDir() + "dense_box.ifg";
  checked(infgmres_solution_save(solver.solution(), path.c_str()));
  const Solution loaded = Solution::load(path);
  std::remove(path.c_str());
  for (const Index place : {0, 1, 77, 298}) {
    const Values values = loaded.evaluate({mu[place]});
    const std::vector<double> errors = loaded.errors({mu[place]}).of_outputs;
    EXPECT_EQ(values.status, INFGMRES_OK);
    const Index load = place % 2;
    const Vector x = solve(Scatterers::matrix(mu[place].real()), b.column(load));
    for (Index i = 0; i < 3; ++i) {
      const double error = std::abs(values.x(i, load) / dot(c.column(i), x) - 1.0);
      EXPECT_LT(error, errors[3 * load + i] + 1e-12) << place << " " << i;
      EXPECT_LT(errors[3 * load + i], 1e-4);
    }
  }
  EXPECT_EQ(loaded.evaluate({7.777}).status, INFGMRES_WARNING_MISFIT);
}

} // namespace
} // namespace support
