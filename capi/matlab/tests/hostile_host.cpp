// A host like MATLAB, which exports a BLAS, a SuiteSparse and an allocator of its own.
//
//   hostile_host         loads the library by the gateway's code, and must solve correctly
//   hostile_host plain   loads it by a plain dlopen, and must be captured
#include "library.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numbers>
#include <stdexcept>
#include <vector>

namespace {

using infgmres_mex::Library;

bool capture_expected = false;

[[noreturn]] void captured(const char *name) {
  std::fprintf(stderr, "the host captured %s\n", name);
  if (capture_expected) {
    std::_Exit(EXIT_SUCCESS);
  }
  std::abort();
}

constexpr int64_t side = 40;
constexpr int64_t n = side * side;
constexpr double angle = std::numbers::pi / (side + 1);
constexpr int modes[] = {1, 2, 5, 17};

// The five-point Laplacian has this eigenvector, with the eigenvalue 4 - 4 cos(k angle).
double mode(int k, int64_t row) {
  const int64_t line = row / side;
  return std::sin(k * angle * (row % side + 1)) * std::sin(k * angle * (line + 1));
}

double exact(double mu, int64_t row) {
  double x = 0;
  for (const int k : modes) {
    x += mode(k, row) / (4 - 4 * std::cos(k * angle) + mu);
  }
  return x;
}

void check(const Library &library, int status) {
  if (status != INFGMRES_OK) {
    throw std::runtime_error(library.last_error());
  }
}

// (Laplacian + mu I) x = the sum of the modes.
infgmres_problem *make_problem(const Library &library) {
  std::vector<int64_t> offsets{0}, indices, diagonal{0};
  std::vector<double> values, b(n);
  for (int64_t row = 0; row < n; ++row) {
    for (const int64_t column : {row - side, row - 1, row, row + 1, row + side}) {
      const bool adjacent = column / side == row / side || column % side == row % side;
      if (column >= 0 && column < n && adjacent) {
        indices.push_back(column);
        values.push_back(column == row ? 4 : -1);
      }
    }
    offsets.push_back(indices.size());
    diagonal.push_back(row + 1);
    for (const int k : modes) {
      b[row] += mode(k, row);
    }
  }
  const std::vector<double> ones(n, 1);
  infgmres_problem *problem = nullptr;
  check(library, library.problem_create(n, &problem));
  check(library,
        library.problem_add_term(problem, "1", offsets.data(), indices.data(), values.data(), 0));
  check(library,
        library.problem_add_term(problem, "mu", diagonal.data(), diagonal.data(), ones.data(), 0));
  check(library, library.problem_set_rhs(problem, 1, b.data(), 0));
  return problem;
}

infgmres_solution *solve(const Library &library, const infgmres_problem *problem,
                         const char *inner) {
  const double ends[] = {0.1, 0.5};
  infgmres_solver *solver = nullptr;
  infgmres_solution *solution = nullptr;
  check(library, library.solver_create(problem, &solver));
  check(library, library.solver_set_string(solver, "inner", inner));
  check(library, library.solver_set_interval(solver, ends, 0));
  check(library, library.solver_solve(solver));
  check(library, library.solver_solution(solver, &solution));
  library.solver_destroy(solver);
  return solution;
}

void expect_exact(const Library &library, infgmres_solution *solution, const char *label) {
  const double mu = 0.2;
  std::vector<double> x(n);
  check(library, library.solution_evaluate(solution, 1, &mu, x.data(), nullptr, 0));
  library.solution_destroy(solution);
  double squares = 0;
  for (int64_t row = 0; row < n; ++row) {
    squares += std::pow(x[row] - exact(mu, row), 2);
  }
  // |error| <= tolerance |b| / (smallest eigenvalue + mu), and |b| = side + 1.
  std::printf("%s: error %.1e\n", label, std::sqrt(squares));
  if (!(std::sqrt(squares) <= 1e-8 * (side + 1) / mu)) {
    throw std::runtime_error("the solution is wrong");
  }
}

// Besides the solvers, this runs what passes strings, exceptions and files through the runtime.
void use(const Library &library) {
  infgmres_problem *problem = make_problem(library);
  for (const char *inner : {"lu", "cholesky"}) {
    expect_exact(library, solve(library, problem, inner), inner);
  }

  const char *file = "hostile_host.solution";
  infgmres_solution *solution = solve(library, problem, "lu");
  check(library, library.solution_save(solution, file));
  library.solution_destroy(solution);
  check(library, library.solution_load(file, &solution));
  std::remove(file);
  expect_exact(library, solution, "saved");

  if (library.solution_load(file, &solution) != INFGMRES_ERROR_FILE) {
    throw std::runtime_error("a missing file was not refused");
  }
  library.problem_destroy(problem);
}

Library load_plainly() {
  void *module = dlopen(infgmres_mex::library_path().c_str(), RTLD_NOW | RTLD_LOCAL);
  if (module == nullptr) {
    throw std::runtime_error(dlerror());
  }
  return infgmres_mex::find_functions(module);
}

} // namespace

extern "C" {
void dgemm_() { captured("dgemm_"); }
void dgemv_() { captured("dgemv_"); }
void dpotrf_() { captured("dpotrf_"); }
void cblas_dgemm() { captured("cblas_dgemm"); }
void umfpack_dl_numeric() { captured("umfpack_dl_numeric"); }
void cholmod_l_factorize() { captured("cholmod_l_factorize"); }
}

int main(int argc, char **) {
  capture_expected = argc > 1;
  try {
    use(capture_expected ? load_plainly() : infgmres_mex::library());
  } catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return EXIT_FAILURE;
  }
  return capture_expected ? EXIT_FAILURE : EXIT_SUCCESS;
}
