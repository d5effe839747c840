// Aggregation multigrid after Notay: a K-cycle preconditions flexible CG while the matrix looks
// Hermitian and definite, and GCR otherwise.
#include "inner/iterative/amg/amg.hpp"

#include "inner/iterative/amg/flexible_cg.hpp"
#include "inner/iterative/amg/gcr.hpp"
#include "inner/iterative/amg/standard_form.hpp"

namespace infgmres {
namespace amg {
namespace {

template <class T> class Multigrid final : public IterativeSolver<T> {
public:
  Multigrid(StandardForm<T> system, Index max_iterations, Team &team)
      : IterativeSolver<T>(RowBlocks(team, system.matrix.rows(),
                                     team.members_for(system.matrix.pattern->entries())),
                           max_iterations, nullptr),
        system_(std::move(system)), cycle_(system_.matrix, system_.hermitian, team),
        use_cg_(system_.hermitian), rhs_(this->new_vector()), renumbered_x_(system_.order.size()) {}

  InnerReport solve(const double *rhs, double *solution, double tolerance) override {
    const T *b = as<T>(rhs);
    T *x = as<T>(solution), *y = system_.order.empty() ? x : renumbered_x_.data();
    this->blocks().each([=, this, c = rhs_.data(), phase = system_.phase](Index i) {
      c[i] = times(phase, b[system_.original_row(i)]) * static_cast<double>(system_.signs[i]);
    });
    InnerReport report = IterativeSolver<T>::solve(reinterpret_cast<const double *>(rhs_.data()),
                                                   reinterpret_cast<double *>(y), tolerance);
    const auto [overflows] =
        this->template sum<1>([=, this, scale = system_.scale](Index i, auto &sums) {
          const T value = x[system_.original_row(i)] = scale * y[i];
          sums[0] += is_finite(value) ? 0 : 1;
        });
    if (overflows != T{}) {
      std::fill_n(x, rhs_.size(), T{});
      report.residual = 1;
    }
    return report;
  }

  [[nodiscard]] Index bytes() const override {
    return this->workspace_bytes() + system_.bytes() + cycle_.bytes() + bytes_of(renumbered_x_) +
           (1 + std::ssize(vectors_)) * bytes_of(rhs_);
  }

private:
  using Stop = typename IterativeSolver<T>::Stop;

  void multiply(const T *x, T *y) override {
    infgmres::multiply(system_.matrix, reinterpret_cast<const double *>(x),
                       reinterpret_cast<double *>(y), this->blocks().team());
  }

  Stop iterate(T *x, T *r, double /*norm*/, int /*attempt*/) override {
    const SparseRows<T> matrix(system_.matrix);
    // Once the fixed rows are met, no direction touches them, and their columns do not matter.
    bool changed = false;
    for (const Index i : system_.fixed_rows) {
      if (r[i] != T{}) {
        x[i] += r[i] / matrix.diagonal(i);
        changed = true;
      }
    }
    if (changed && this->true_residual(x, r) <= this->target()) {
      return Stop::converged;
    }
    if (!use_cg_) {
      return Gcr<T>(*this, matrix, cycle_, vectors_).iterate(x, r);
    }
    const Stop stop = flexible_cg<T>(*this, matrix, cycle_, vectors_, x, r);
    use_cg_ = stop != Stop::breakdown;
    return stop;
  }

  StandardForm<T> system_;
  KCycle<T> cycle_;
  bool use_cg_;
  Buffer<T> rhs_, renumbered_x_;
  std::vector<Buffer<T>> vectors_;
};

} // namespace
} // namespace amg

std::unique_ptr<InnerSolver> make_amg(SparseMatrix matrix, Index max_iterations, Team &team) {
  return with_scalar(matrix.complex, [&]<class T>() -> std::unique_ptr<InnerSolver> {
    return std::make_unique<amg::Multigrid<T>>(amg::StandardForm<T>(std::move(matrix), team),
                                               max_iterations, team);
  });
}

} // namespace infgmres
