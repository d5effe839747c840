#include "contest.hpp"
#include "inner/iterative/amg/amg.hpp"

#include <helmholtz_problem.h>

#include <cstdio>

namespace {

void require(int status, const char *(*message)() = infgmres_last_error) {
  if (status != INFGMRES_OK) {
    std::fprintf(stderr, "%s\n", message());
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
}

void require_petsc(int status) { require(status, infgmres_petsc_last_error); }

} // namespace

Result our_solves(const helmholtz_fem &fem, const Loads &loads) {
  using namespace infgmres;
  const auto pattern = std::make_shared<Pattern>();
  pattern->offsets.assign(fem.offsets, fem.offsets + fem.n + 1);
  pattern->columns.assign(fem.indices, fem.indices + pattern->entries());
  SparseMatrix matrix{pattern, Buffer<double>(pattern->entries())};
  helmholtz_fem_matrix(&fem, center, matrix.values.data());

  Result result;
  Team team(threads);
  std::unique_ptr<InnerSolver> solver;
  result.time([&] { solver = make_amg(std::move(matrix), 200, team); });
  std::vector<double> x(fem.n);
  for (const std::vector<double> &b : loads) {
    result.time(
        [&] { result.iterations += solver->solve(b.data(), x.data(), tolerance).iterations; });
    result.verify(fem, center, x.data(), b.data());
  }
  return result;
}

Result our_sweep(const helmholtz_fem &fem) {
  infgmres_problem *problem = nullptr;
  infgmres_solver *solver = nullptr;
  infgmres_solution *solution = nullptr;
  require(helmholtz_problem_create(&fem, &problem));
  const std::vector<double> mu = band();
  const auto count = static_cast<int64_t>(mu.size());
  std::vector<double> x(fem.n * count);

  Result result;
  result.time([&] {
    require(infgmres_solver_create(problem, &solver));
    require(infgmres_solver_set_string(solver, "inner", "amg"));
    require(infgmres_solver_set_int(solver, "threads", threads));
    require(infgmres_solver_set_targets(solver, count, mu.data(), 0));
    require(infgmres_solver_solve(solver));
    require(infgmres_solver_solution(solver, &solution));
    require(infgmres_solution_evaluate(solution, count, mu.data(), x.data(), nullptr, 0));
  });
  require(infgmres_solver_get_int(solver, "inner_iterations", &result.iterations));
  for (int64_t i = 0; i < count; ++i) {
    result.verify(fem, mu[i], &x[i * fem.n], fem.b);
  }
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
  infgmres_problem_destroy(problem);
  return result;
}

Result adapter_sweep(MPI_Comm comm, const helmholtz_fem &fem, const std::string &options) {
  const Options database("-prefix_push infgmres_ " + options + " -prefix_pop");
  const DistributedHelmholtz layout(comm, fem);
  const Owner<Vec> load = layout.vector(fem.b), unknowns = layout.vector(fem.b);
  Vec b = load.get(), x = unknowns.get();
  infgmres_petsc *sweep = nullptr;
  infgmres_solver *solver = nullptr;
  require_petsc(infgmres_petsc_create(comm, layout.rows, &sweep));
  for (int k = 0; k < HELMHOLTZ_TERMS; ++k) {
    require_petsc(infgmres_petsc_add_term(sweep, fem.coefficients[k],
                                          layout.matrix(fem.values[k], true).get()));
  }
  require_petsc(infgmres_petsc_set_rhs(sweep, 1, &b));

  const std::vector<double> targets = band();
  Result result;
  result.time(comm, [&] {
    require_petsc(infgmres_petsc_get_solver(sweep, &solver));
    require(infgmres_solver_set_targets(solver, std::ssize(targets), targets.data(), 0));
    require_petsc(infgmres_petsc_solve(sweep));
  });
  for (const double mu : targets) {
    result.time(comm, [&] { require_petsc(infgmres_petsc_evaluate(sweep, mu, &x, nullptr)); });
    result.verify(fem, mu, gathered(x).data(), fem.b);
  }
  require(infgmres_solver_get_int(solver, "inner_iterations", &result.iterations));
  infgmres_petsc_destroy(sweep);
  return result;
}
