#include "direct.hpp"
#include "peers.hpp"

#include "linalg/blas.hpp"
#include "linalg/tall_matrix.hpp"

namespace bench {
namespace {

// The time of a product does not depend on its numbers, as long as they are normal.
constexpr double filler = 0.5;

double best_forming(Sweep &sweep, const Surrogate &product) {
  return best_of(sweep.settings(), [&] { return sweep.form(product); });
}

double own_product(Sweep &sweep, Index rank) {
  const Index n = sweep.workload().n;
  infgmres::TallMatrix basis(n, false);
  for (Index j = 0; j < rank; ++j) {
    std::fill_n(basis.next_column(), n, filler);
    basis.keep_next_column();
  }
  infgmres::Team team(sweep.settings().threads);
  return best_forming(sweep, {[&](Values mu, double *x) {
                                infgmres::SmallMatrix y(rank, std::ssize(mu));
                                std::ranges::fill(y.all(), filler);
                                basis.multiply(y, x, false, team);
                              },
                              ""});
}

} // namespace

double openblas_product(Sweep &sweep, Index rank) {
  const Index n = sweep.workload().n;
  const infgmres::Buffer<double> basis(n * rank, filler);
  const std::vector<double> y(rank * block_columns, filler);
  const Surrogate product{[&](Values mu, double *x) {
                            infgmres::blas::gemm(CblasNoTrans, n, std::ssize(mu), rank,
                                                 basis.data(), n, y.data(), rank, 0, x, n);
                          },
                          ""};
  double best = HUGE_VAL;
  for (const int threads : {1, sweep.settings().threads}) {
    const OpenBlasThreads blas_threads(threads);
    best = std::min(best, best_forming(sweep, product));
  }
  return best;
}

Timing floor_of(Sweep &sweep, const cli::Solver &solver, double openblas_seconds) {
  const Workload &workload = sweep.workload();
  const std::vector<double> centers = history(solver, "center");
  const std::vector<double> kinds = history(solver, "inner_solver");
  const infgmres::Problem problem = core_problem(workload);
  infgmres::Team team(sweep.settings().threads);
  const char *ordering = nullptr;
  check(infgmres_solver_get_string(solver.get(), "ordering", &ordering));
  std::vector<double> x(workload.n);

  Timing floor;
  floor.setup = best_of(sweep.settings(), [&] {
    DirectSolver direct(problem,
                        std::string_view(ordering) == "metis" ? infgmres::Ordering::metis
                                                              : infgmres::Ordering::amd,
                        team);
    double seconds = 0;
    for (std::size_t step = 0; step < centers.size(); ++step) {
      const int kind = static_cast<int>(kinds[step]);
      if (kind != INFGMRES_INNER_CHOLESKY && kind != INFGMRES_INNER_LU) {
        fail("the floor is defined for a run with factorizations, and this one has none");
      }
      if (step == 0 || centers[step] != centers[step - 1]) {
        infgmres::SparseMatrix matrix = direct.matrix_at(centers[step]);
        seconds += seconds_of([&] {
          if (!direct.factor(matrix, kind == INFGMRES_INNER_CHOLESKY)) {
            fail("the floor cannot repeat the factorization at ", centers[step]);
          }
        });
      }
      seconds += seconds_of([&] { direct.solve(workload.b, x.data()); });
    }
    floor.work = join(direct.work(), ", ", centers.size(), " solves");
    return seconds;
  });
  floor.residual = ResidualCheck(workload)(centers.back(), x.data(), false);
  floor.solutions = std::min(openblas_seconds, own_product(sweep, counter(solver, "rank")));
  floor.work +=
      floor.solutions < openblas_seconds ? ", product by our kernel" : ", product by OpenBLAS";
  return floor;
}

} // namespace bench
