// Van der Vorst's BiCGSTAB, preconditioned from the right so that it works on the residual itself.
#include "inner/iterative/bicgstab.hpp"

#include "base/hash.hpp"
#include "inner/iterative/ilu0.hpp"
#include "inner/iterative/iterative_solver.hpp"

#include <optional>
#include <utility>

namespace infgmres {
namespace {

// An inner product this small, relative to its vectors, is a breakdown.
constexpr double vanishing = 1e-20;

// A number in [-1, 1) that depends on the arguments alone and shows no pattern.
double noise(Index row, int attempt) {
  return static_cast<double>(hash(row, attempt) >> 11U) * 0x1p-52 - 1;
}

// The omega that minimizes |s - omega t|. Where t is nearly orthogonal to s, as for a skew matrix,
// that is about 0 and would end the recurrence: take a long step instead (Sleijpen, van der Vorst).
template <class T> T stabilizing_step(T t_s, double t_t, double s_s) {
  if (t_t == 0) {
    return 0;
  }
  const double t_norm = std::sqrt(t_t), s_norm = std::sqrt(s_s);
  if (std::abs(t_s) >= 0.01 * t_norm * s_norm) {
    return t_s / t_t;
  }
  return (t_s == T{} ? T{1} : t_s / std::abs(t_s)) * (0.7 * s_norm / t_norm);
}

template <class T> class Bicgstab : public IterativeSolver<T> {
public:
  Bicgstab(LinearOperator apply, RowBlocks blocks, Index max_iterations, Communicator *communicator)
      : IterativeSolver<T>(std::move(blocks), max_iterations, communicator),
        apply_(std::move(apply)), shadow_(this->new_vector()), p_(this->new_vector()),
        v_(this->new_vector()), t_(this->new_vector()) {}

  [[nodiscard]] Index bytes() const override { return this->workspace_bytes() + 4 * bytes_of(p_); }

protected:
  // M^-1 y, which stays valid until the next call with the same slot, 0 or 1.
  virtual const T *precondition(const T *y, int /*slot*/) { return y; }

private:
  using Stop = typename IterativeSolver<T>::Stop;

  void multiply(const T *x, T *y) override {
    apply_(reinterpret_cast<const double *>(x), reinterpret_cast<double *>(y));
  }

  Stop iterate(T *x, T *r, double norm, int attempt) override {
    T *shadow = shadow_.data(), *p = p_.data(), *v = v_.data(), *t = t_.data();
    // The residual is the usual shadow vector, but after a breakdown it could fail the same way.
    const auto start = this->template sum<3>([=](Index i, auto &sums) {
      shadow[i] = attempt == 0 ? r[i] : T{noise(i, attempt)};
      p[i] = r[i];
      sums[0] += inner(shadow[i], r[i]);
      sums[1] += abs_squared(shadow[i]);
      sums[2] += 1;
    });
    T rho = start[0];
    const double shadow_norm = std::sqrt(std::real(start[1]));
    // Long plateaus are normal, but exact arithmetic would be done after n steps.
    const Index patience = 200 + 4 * static_cast<Index>(std::real(start[2]));

    while (true) {
      // v = A M^-1 p,  s = r - alpha v, which takes the place of r
      const T *p_hat = precondition(p, 0);
      multiply(p_hat, v);
      const T alpha = rho / this->template sum<1>(
                                [=](Index i, auto &sums) { sums[0] += inner(shadow[i], v[i]); })[0];
      if (!is_finite(alpha)) {
        return Stop::breakdown;
      }
      this->blocks().each([=](Index i) { r[i] -= times(alpha, v[i]); });

      // t = A M^-1 s
      const T *s_hat = precondition(r, 1);
      multiply(s_hat, t);
      const auto [t_s, t_t, s_s] = this->template sum<3>([=](Index i, auto &sums) {
        sums[0] += inner(t[i], r[i]);
        sums[1] += abs_squared(t[i]);
        sums[2] += abs_squared(r[i]);
      });
      const T omega = stabilizing_step(t_s, std::real(t_t), std::real(s_s));
      if (!(vanishing * std::real(s_s) <= norm * norm) || !is_finite(omega)) {
        return Stop::breakdown;
      }

      // x += M^-1 (alpha p + omega s),  r = s - omega t
      const auto [next_rho, r_r] = this->template sum<2>([=](Index i, auto &sums) {
        x[i] += times(alpha, p_hat[i]) + times(omega, s_hat[i]);
        r[i] -= times(omega, t[i]);
        sums[0] += inner(shadow[i], r[i]);
        sums[1] += abs_squared(r[i]);
      });
      norm = std::sqrt(std::real(r_r));
      if (const Stop stop = this->record(norm, patience, x); stop != Stop::not_yet) {
        return stop;
      }

      // p = r + beta (p - omega v)
      const T beta = (next_rho / rho) * (alpha / omega);
      if (std::abs(next_rho) <= vanishing * shadow_norm * norm || !is_finite(beta)) {
        return Stop::breakdown;
      }
      rho = next_rho;
      this->blocks().each([=](Index i) { p[i] = r[i] + times(beta, p[i] - times(omega, v[i])); });
    }
  }

  LinearOperator apply_;
  Buffer<T> shadow_, p_, v_, t_;
};

// Owns the matrix and its preconditioner.
template <class T> class MatrixBicgstab final : public Bicgstab<T> {
public:
  MatrixBicgstab(SparseMatrix matrix, Preconditioner kind, Index max_iterations, Team &team)
      : Bicgstab<T>(
            [this, &team](const double *x, double *y) { infgmres::multiply(matrix_, x, y, team); },
            RowBlocks(team, matrix.rows(), team.members_for(matrix.pattern->entries())),
            max_iterations, nullptr),
        matrix_(std::move(matrix)), kind_(kind) {
    if (kind == Preconditioner::none) {
      return;
    }
    preconditioned_ = {this->new_vector(), this->new_vector()};
    if (kind == Preconditioner::ilu0) {
      ilu_.emplace(matrix_, this->blocks());
      return;
    }
    inverse_diagonal_ = this->new_vector();
    const SparseRows<T> rows(matrix_);
    for (Index i = 0; i < matrix_.rows(); ++i) {
      inverse_diagonal_[i] = inverse_pivot(rows.diagonal(i), rows, i);
    }
  }

  [[nodiscard]] Index bytes() const override {
    return Bicgstab<T>::bytes() + bytes_of(matrix_.values) + 2 * bytes_of(preconditioned_[0]) +
           bytes_of(inverse_diagonal_) + (ilu_ ? ilu_->bytes() : 0);
  }

private:
  const T *precondition(const T *y, int slot) override {
    if (kind_ == Preconditioner::none) {
      return y;
    }
    T *z = preconditioned_[slot].data();
    if (ilu_) {
      ilu_->apply(y, z);
    } else {
      this->blocks().each([=, d = inverse_diagonal_.data()](Index i) { z[i] = times(d[i], y[i]); });
    }
    return z;
  }

  SparseMatrix matrix_;
  Preconditioner kind_;
  std::optional<Ilu0<T>> ilu_;
  Buffer<T> inverse_diagonal_;
  std::array<Buffer<T>, 2> preconditioned_;
};

} // namespace

std::unique_ptr<InnerSolver> make_bicgstab(SparseMatrix matrix, Preconditioner preconditioner,
                                           Index max_iterations, Team &team) {
  return with_scalar(matrix.complex, [&]<class T>() -> std::unique_ptr<InnerSolver> {
    return std::make_unique<MatrixBicgstab<T>>(std::move(matrix), preconditioner, max_iterations,
                                               team);
  });
}

std::unique_ptr<InnerSolver> make_bicgstab(LinearOperator apply, Index rows, bool complex,
                                           Index max_iterations, Team &team,
                                           Communicator &communicator) {
  RowBlocks blocks(team, rows, team.members_for(2 * rows));
  if (complex) {
    return std::make_unique<Bicgstab<Complex>>(std::move(apply), std::move(blocks), max_iterations,
                                               &communicator);
  }
  return std::make_unique<Bicgstab<double>>(std::move(apply), std::move(blocks), max_iterations,
                                            &communicator);
}

} // namespace infgmres
