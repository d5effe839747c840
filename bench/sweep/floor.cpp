#include "floor.hpp"

#include "direct.hpp"

#include "linalg/blas.hpp"

namespace bench {
namespace {

// The time of a product does not depend on its numbers, as long as they are normal.
constexpr double filler = 0.5;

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
    best = std::min(best, best_of(sweep.settings(), [&] { return sweep.form(product); }));
  }
  return best;
}

Floor::Floor(Sweep &sweep, const cli::Solver &solver, double openblas_seconds)
    : sweep_(sweep), solver_(solver), openblas_seconds_(openblas_seconds),
      problem_(core_problem(sweep.workload())), team_(sweep.settings().threads),
      basis_(problem_.rows(), false) {
  for (Index j = 0; j < counter(solver, "rank"); ++j) {
    std::fill_n(basis_.next_column(), basis_.rows(), filler);
    basis_.keep_next_column();
  }
  best_.solutions = openblas_seconds;
}

void Floor::run() {
  best_.setup = std::min(best_.setup, time_setup());
  best_.solutions = std::min(best_.solutions, time_product());
}

Timing Floor::best() const {
  Timing timing = best_;
  timing.work +=
      best_.solutions < openblas_seconds_ ? ", product by our kernel" : ", product by OpenBLAS";
  return timing;
}

double Floor::time_setup() {
  const Workload &workload = sweep_.workload();
  const std::vector<double> centers = history(solver_, "center");
  const std::vector<double> kinds = history(solver_, "inner_solver");
  const char *ordering = nullptr;
  check(infgmres_solver_get_string(solver_.get(), "ordering", &ordering));
  DirectSolver direct(problem_,
                      std::string_view(ordering) == "metis" ? infgmres::Ordering::metis
                                                            : infgmres::Ordering::amd,
                      team_);
  std::vector<double> x(workload.n);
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
  best_.work = join(direct.work(), ", ", centers.size(), " solves");
  best_.residual = ResidualCheck(workload)(centers.back(), x.data(), false);
  return seconds;
}

double Floor::time_product() {
  return sweep_.form({[&](Values mu, double *x) {
                        infgmres::SmallMatrix y(basis_.columns(), std::ssize(mu));
                        std::ranges::fill(y.all(), filler);
                        basis_.multiply(y, x, false, team_);
                      },
                      ""});
}

} // namespace bench
