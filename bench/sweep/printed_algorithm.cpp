// Algorithm 1 with its full Arnoldi vectors, on BLAS. It stores and touches no block that is known
// to be zero, and keeps only the first block of each z.
#include "direct.hpp"
#include "peers.hpp"

#include "linalg/blas.hpp"
#include "linalg/lapacke.hpp"
#include "problem/operators.hpp"

namespace bench {
namespace {

namespace blas = infgmres::blas;
using Array = infgmres::Buffer<double>;

constexpr double scale = 5;
constexpr Index most_steps = 80;

// The library makes the same iterates, and knows their residuals.
Index steps_needed(const Sweep &sweep) {
  const cli::Solver solver = prepare_solver(sweep.workload(), sweep.mu(), sweep.settings().threads,
                                            {{"center", "0"},
                                             {"scale", option_text(scale)},
                                             {"extraction", "gmres"},
                                             {"inner", "cholesky"}});
  std::vector<double> residuals(sweep.mu().size());
  for (Index steps = 1; steps < most_steps; ++steps) {
    check(infgmres_solver_iterate(solver.get(), 1));
    check(infgmres_solution_evaluate(solution_of(solver).get(), std::ssize(residuals),
                                     sweep.mu().data(), nullptr, residuals.data(), 0));
    if (std::ranges::max(residuals) <= 0.85 * sweep.workload().tolerance) {
      return steps;
    }
  }
  return most_steps;
}

class PrintedAlgorithm {
public:
  PrintedAlgorithm(const Workload &workload, Index steps, int threads)
      : n_(workload.n), steps_(steps), threads_(threads), rhs_norm_(workload.rhs_norm()),
        z_(n_ * steps), h_((steps + 1) * steps, 0.0) {
    const infgmres::Problem problem = core_problem(workload);
    infgmres::Machine machine(problem.distribution(), threads);
    DirectSolver direct(problem, infgmres::Ordering::amd, machine.team);
    if (infgmres::SparseMatrix a0 = direct.matrix_at(0); !direct.factor(a0, false)) {
      fail("A(0) is singular");
    }
    const infgmres::SmallMatrix series =
        problem.formulas().term_series(0, scale, steps, machine.communicator);
    infgmres::Operators operators(problem, machine);
    const OpenBlasThreads blas_threads(threads);

    // y grows at its front, which shifts the other blocks down without a copy.
    Array storage(n_ * steps);
    double *y = storage.data() + n_ * steps;
    Array rhs(n_);
    Array combined(n_ * series.columns());
    for (Index i = 0; i < steps; ++i) {
      if (i == 0) {
        std::transform(workload.b, workload.b + n_, rhs.begin(),
                       [&](double entry) { return entry / rhs_norm_; });
      } else {
        std::ranges::fill(rhs, 0.0);
        operators.add_products(combine(series, y, i, combined), rhs.data(), false);
      }
      direct.solve(rhs.data(), &z_[i * n_]);
      y -= n_;
      std::copy_n(&z_[i * n_], n_, y);
      orthonormalize(y, i);
    }
    q_.clear();
  }

  // Z argmin |(I - t H) w - e_1 |b||
  void evaluate(Values mu, double *x) const {
    const Index height = steps_ + 1;
    Array w(height * mu.size(), 0.0);
    Array shifted(h_.size());
    for (std::size_t j = 0; j < mu.size(); ++j) {
      std::ranges::transform(h_, shifted.begin(), [&](double h) { return -mu[j] / scale * h; });
      for (Index i = 0; i < steps_; ++i) {
        shifted[i + i * height] += 1;
      }
      w[j * height] = rhs_norm_;
      LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', height, steps_, 1, shifted.data(), height,
                    &w[j * height], height);
    }
    const OpenBlasThreads blas_threads(threads_);
    blas::gemm(CblasNoTrans, n_, std::ssize(mu), steps_, z_.data(), n_, w.data(), height, 0, x, n_);
  }

private:
  // -sum_l A_l w_l = -sum_k C_k (sum_l c_kl w_l), over the terms that vary with mu.
  std::vector<infgmres::Product> combine(const infgmres::SmallMatrix &series, const double *w,
                                         Index blocks, Array &combined) const {
    std::vector<infgmres::Product> products;
    std::vector<double> c;
    for (Index k = 0; k < series.columns(); ++k) {
      const auto coefficients = series.column(k).subspan(1, blocks);
      if (infgmres::euclidean_norm(coefficients) != 0) {
        products.push_back({k, -1.0, &combined[products.size() * n_]});
        for (const Complex coefficient : coefficients) {
          c.push_back(coefficient.real());
        }
      }
    }
    blas::gemm(CblasNoTrans, n_, std::ssize(products), blocks, w, n_, c.data(), blocks, 0,
               combined.data(), n_);
    return products;
  }

  // y holds the blocks 1 to i + 1. It is orthogonal to q_1, which has block 0 alone.
  void orthonormalize(double *y, Index i) {
    const Index length = (i + 1) * n_;
    const auto norm = [&] { return std::sqrt(cblas_ddot(length, y, 1, y, 1)); };
    double *h = &h_[i * (steps_ + 1) + 1];
    double beta = norm();
    for (int pass = 0; pass < 2; ++pass) {
      std::vector<double> dots(i);
      for (Index l = 0; l < i; ++l) {
        blas::gemv(CblasTrans, n_, i - l, 1, q_[l].data(), n_, y + l * n_, 1, &dots[l]);
      }
      for (Index l = 0; l < i; ++l) {
        blas::gemv(CblasNoTrans, n_, i - l, -1, q_[l].data(), n_, &dots[l], 1, y + l * n_);
        h[l] += dots[l];
      }
      // The second pass is needed only after cancellation.
      const double before = std::exchange(beta, norm());
      if (beta > 0.1 * before) {
        break;
      }
    }
    h[i] = beta;
    cblas_dscal(length, 1 / beta, y, 1);
    q_.emplace_back(n_ * (steps_ - i));
    for (Index l = 0; l <= i; ++l) {
      std::copy_n(y + l * n_, n_, &q_[l][(i - l) * n_]);
    }
  }

  Index n_;
  Index steps_;
  int threads_;
  double rhs_norm_;
  Array z_;
  Array h_;
  std::vector<Array> q_; // q_[l] holds block l + 1 of the vectors from q_(l+2) on
};

} // namespace

Method printed_algorithm(const Sweep &sweep) {
  const Index steps = steps_needed(sweep);
  const int threads = sweep.settings().threads;
  return [=](const Workload &workload, Values) -> Surrogate {
    const auto run = std::make_shared<PrintedAlgorithm>(workload, steps, threads);
    return {[run](Values mu, double *x) { run->evaluate(mu, x); },
            join("1 × lu, ", steps, " solves")};
  };
}

} // namespace bench
