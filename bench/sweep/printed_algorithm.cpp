// Algorithm 1 with its full Arnoldi vectors, on BLAS. It stores and touches no block that is known
// to be zero, and keeps only the first block of each z.
#include "peers.hpp"

#include "base/buffer.hpp"

#include <cblas.h>
#include <lapacke.h>

#include <algorithm>
#include <numbers>
#include <utility>

namespace bench {
namespace {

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

// The Taylor coefficients 0 to order of each f_k(scale t), by Cauchy's integral over |t| = 1.
std::vector<std::vector<double>> taylor_series(const Workload &workload, Index order) {
  constexpr Index points = 2 * most_steps;
  const ResidualCheck formulas(workload);
  std::vector<std::vector<double>> series(workload.terms.size(), std::vector<double>(order + 1));
  for (Index p = 0; p < points; ++p) {
    const auto power = [&](Index j) {
      return std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(p * j % points) / points);
    };
    const std::vector<Complex> f = formulas.coefficients(scale * power(1));
    for (std::size_t k = 0; k < f.size(); ++k) {
      for (Index j = 0; j <= order; ++j) {
        series[k][j] += (f[k] / power(j)).real() / points;
      }
    }
  }
  for (std::vector<double> &one : series) {
    std::ranges::replace_if(
        one, [](double c) { return std::abs(c) < 1e-13; }, 0.0);
  }
  return series;
}

// c = a b, for a with n rows.
void multiply(Index n, Index columns, Index inner, const double *a, const double *b, Index b_rows,
              double *c) {
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, columns, inner, 1, a, n, b, b_rows, 0,
              c, n);
}

class PrintedAlgorithm {
public:
  PrintedAlgorithm(const Workload &workload, Index steps, int threads)
      : n_(workload.n), steps_(steps), threads_(threads), rhs_norm_(workload.rhs_norm()),
        z_(n_ * steps), h_((steps + 1) * steps, 0.0) {
    const OpenBlasThreads blas_threads(threads);
    const Umfpack direct(workload, {});
    const Umfpack::Factors factors = direct.factor(0);
    const std::vector<std::vector<double>> series = taylor_series(workload, steps);

    // y grows at its front, which shifts the other blocks down without a copy.
    Array storage(n_ * steps);
    double *y = storage.data() + n_ * steps;
    Array rhs(n_);
    Array combined(n_ * series.size());
    for (Index i = 0; i < steps; ++i) {
      if (i == 0) {
        std::transform(workload.b, workload.b + n_, rhs.begin(),
                       [&](double entry) { return entry / rhs_norm_; });
      } else {
        next_rhs(workload, series, y, i, combined, rhs);
      }
      direct.solve(factors, rhs.data(), &z_[i * n_]);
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
    multiply(n_, std::ssize(mu), steps_, z_.data(), w.data(), height, x);
  }

private:
  // -sum_l A_l w_l = -sum_k C_k (sum_l c_kl w_l), over the terms that vary with mu.
  void next_rhs(const Workload &workload, const std::vector<std::vector<double>> &series,
                const double *w, Index blocks, Array &combined, Array &rhs) const {
    std::vector<const Term *> terms;
    std::vector<double> c;
    for (std::size_t k = 0; k < series.size(); ++k) {
      const auto coefficients = std::span(series[k]).subspan(1, blocks);
      if (std::ranges::count(coefficients, 0.0) < blocks) {
        terms.push_back(&workload.terms[k]);
        c.insert(c.end(), coefficients.begin(), coefficients.end());
      }
    }
    multiply(n_, std::ssize(terms), blocks, w, c.data(), blocks, combined.data());
    for (Index row = 0; row < n_; ++row) {
      double sum = 0;
      for (std::size_t k = 0; k < terms.size(); ++k) {
        const Term &term = *terms[k];
        for (Index entry = term.offsets[row]; entry < term.offsets[row + 1]; ++entry) {
          sum += term.values[entry] * combined[k * n_ + term.indices[entry]];
        }
      }
      rhs[row] = -sum;
    }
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
        cblas_dgemv(CblasColMajor, CblasTrans, n_, i - l, 1, q_[l].data(), n_, y + l * n_, 1, 1,
                    &dots[l], 1);
      }
      for (Index l = 0; l < i; ++l) {
        cblas_dgemv(CblasColMajor, CblasNoTrans, n_, i - l, -1, q_[l].data(), n_, &dots[l], 1, 1,
                    y + l * n_, 1);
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
