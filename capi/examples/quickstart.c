/* Solves (K - mu^2 I) x = b on a band, and evaluates x at a value that was not a target. */
#include <infgmres/infgmres.h>
#include <stdio.h>

int main(void) {
  const int64_t k_offsets[] = {0, 2, 5, 7}, k_columns[] = {0, 1, 0, 1, 2, 1, 2};
  const int64_t diagonal[] = {0, 1, 2, 3};
  const double k[] = {2, -1, -1, 2, -1, -1, 2}, ones[] = {1, 1, 1};
  const double band[] = {0.0, 0.7}, mu = 0.5;
  double x[3], error;
  infgmres_problem *problem = NULL;
  infgmres_solver *solver = NULL;
  infgmres_solution *solution = NULL;

  const int failed = infgmres_problem_create(3, &problem) ||
                     infgmres_problem_add_term(problem, "1", k_offsets, k_columns, k, 0) ||
                     infgmres_problem_add_term(problem, "-mu^2", diagonal, diagonal, ones, 0) ||
                     infgmres_problem_set_rhs(problem, 1, ones, 0) ||
                     infgmres_solver_create(problem, &solver) ||
                     infgmres_solver_set_real(solver, "error_tolerance", 1e-6) ||
                     infgmres_solver_set_interval(solver, band, 0) ||
                     infgmres_solver_solve(solver) || infgmres_solver_solution(solver, &solution) ||
                     infgmres_solution_evaluate(solution, 1, &mu, x, NULL, 0) ||
                     infgmres_solution_error(solution, 1, &mu, &error, NULL, 0);
  if (failed) {
    fprintf(stderr, "%s\n", infgmres_last_error());
  } else {
    printf("x(%g) = %g %g %g, error %.1e\n", mu, x[0], x[1], x[2], error);
  }
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
  infgmres_problem_destroy(problem);
  return failed;
}
