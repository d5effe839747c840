#include "sweep/inner_choice.hpp"

#include "inner/assembly.hpp"
#include "inner/iterative/amg/amg.hpp"

namespace infgmres {
namespace {

// Multigrid for a whole band takes about as long as a factorization with this many operations for
// each entry of A. Below the least number, a factorization is quick and so the safer choice.
constexpr double multigrid_flops_per_entry = 8e3;
constexpr double least_flops_for_multigrid = 1e10;

constexpr double smallest_regular_pivot = 1e-11;

class OneColumn final : public InnerSolver {
public:
  explicit OneColumn(DirectSolver &direct) : direct_(direct) {}

  InnerReport solve(const double *rhs, double *x, double /*tolerance*/) override {
    direct_.solve(rhs, x, 1, direct_.complex());
    return {};
  }
  [[nodiscard]] Index bytes() const override { return direct_.bytes(); }

private:
  DirectSolver &direct_;
};

} // namespace

void InnerChoice::reset() {
  solver_ = nullptr;
  iterative_.reset();
  direct_.reset();
  multigrid_ = Multigrid::untried;
}

void InnerChoice::set_callback(InnerCallback callback) {
  reset();
  callback_ = callback;
}

Conditioning InnerChoice::set_up(Complex center, const SmallVector &f,
                                 const Buffer<double> &weights, Index most_bytes) {
  solver_ = nullptr;
  center_ = center;
  f_ = f;
  complex_ = space_.problem.has_complex_term() || has_imaginary_part(f);
  weights_ = &weights;
  most_bytes_ = most_bytes;
  return choose();
}

bool InnerChoice::fall_back() {
  if (kind_ != InnerKind::amg || multigrid_ != Multigrid::chosen) {
    return false;
  }
  multigrid_ = Multigrid::failed;
  if (choose() == Conditioning::singular) {
    fail(INFGMRES_ERROR_INNER_SOLVER, "multigrid does not converge at the center ", center_,
         ", where A is singular");
  }
  return true;
}

Conditioning InnerChoice::choose() {
  solver_ = nullptr;
  iterative_.reset();
  const Problem &problem = space_.problem;
  Machine &machine = space_.machine;
  if (!has_callback() && problem.assembled()) {
    pattern_ = pattern_ ? pattern_ : union_pattern(problem);
    const Conditioning conditioning = choose_for(assemble(problem, pattern_, f_, machine.team));
    ++set_ups_;
    return conditioning;
  }
  if (!has_callback() && options_.inner != InnerKind::automatic &&
      options_.inner != InnerKind::bicgstab) {
    fail(INFGMRES_ERROR_OPTION, "inner is ", name_of(options_.inner),
         ", which needs every term as a matrix; use bicgstab or an inner callback");
  }
  machine.communicator.agree_on([&] {
    iterative_ = has_callback() ? make_user_solver(callback_, center_, matrix_free(false),
                                                   problem.rows(), complex_, machine)
                                : make_bicgstab(matrix_free(true), problem.rows(), complex_,
                                                options_.max_inner_iterations, machine.team,
                                                machine.communicator);
  });
  kind_ = has_callback() ? InnerKind::callback : InnerKind::bicgstab;
  solver_ = iterative_.get();
  ++set_ups_;
  return Conditioning::regular;
}

Conditioning InnerChoice::choose_for(SparseMatrix matrix) {
  if (options_.inner == InnerKind::bicgstab || options_.inner == InnerKind::amg) {
    use_iteration(options_.inner, std::move(matrix));
    return Conditioning::regular;
  }
  if (multigrid_ != Multigrid::chosen) {
    if (!direct_) {
      direct_ = std::make_unique<DirectSolver>(options_.inner == InnerKind::lu ? DirectMethod::lu
                                               : options_.inner == InnerKind::cholesky
                                                   ? DirectMethod::cholesky
                                                   : DirectMethod::automatic,
                                               options_.ordering, space_.machine.team);
    }
    if (options_.inner == InnerKind::automatic && multigrid_ == Multigrid::untried &&
        multigrid_is_cheaper(matrix)) {
      multigrid_ = Multigrid::chosen;
      direct_.reset();
    }
  }
  if (multigrid_ == Multigrid::chosen) {
    try {
      use_iteration(InnerKind::amg, std::move(matrix));
      return Conditioning::regular;
    } catch (const Error &error) {
      if (error.status() != INFGMRES_ERROR_INNER_SOLVER) {
        throw;
      }
      multigrid_ = Multigrid::failed;
      return choose_for(assemble(space_.problem, pattern_, f_, space_.machine.team));
    }
  }
  const double pivot_ratio = factor(matrix);
  kind_ = direct_->method() == DirectMethod::cholesky ? InnerKind::cholesky : InnerKind::lu;
  if (!(pivot_ratio > 0)) {
    return Conditioning::singular;
  }
  iterative_ = std::make_unique<OneColumn>(*direct_);
  solver_ = iterative_.get();
  return pivot_ratio < smallest_regular_pivot ? Conditioning::nearly_singular
                                              : Conditioning::regular;
}

void InnerChoice::use_iteration(InnerKind kind, SparseMatrix matrix) {
  scale_rows(matrix, *weights_);
  Team &team = space_.machine.team;
  iterative_ = kind == InnerKind::amg
                   ? make_amg(std::move(matrix), options_.max_inner_iterations, team)
                   : make_bicgstab(std::move(matrix), options_.preconditioner,
                                   options_.max_inner_iterations, team);
  kind_ = kind;
  solver_ = iterative_.get();
}

LinearOperator InnerChoice::matrix_free(bool weighted) const {
  return [this, weighted](const double *x, double *y) {
    std::fill_n(y, space_.problem.rows() * width(complex_), 0.0);
    space_.operators.add_combination(f_, 1, x, y, complex_);
    if (weighted) {
      scale_rows(y, complex_, *weights_);
    }
  };
}

bool InnerChoice::multigrid_is_cheaper(const SparseMatrix &matrix) const {
  if (!suits_multigrid(matrix, space_.machine.team)) {
    return false;
  }
  const FactorCost cost = direct_->rough_cost(matrix);
  const double flops = cost.factor_flops / (matrix.complex ? 4 : 1);
  const auto entries = static_cast<double>(matrix.pattern->entries());
  return cost.bytes > static_cast<double>(most_bytes_) ||
         flops > std::max(least_flops_for_multigrid, multigrid_flops_per_entry * entries);
}

double InnerChoice::factor(const SparseMatrix &matrix) {
  direct_->analyze(matrix);
  if (direct_->cost().bytes > static_cast<double>(most_bytes_)) {
    throw MemoryRefusal{"the factorization", static_cast<Index>(direct_->cost().bytes)};
  }
  return direct_->factor(matrix);
}

} // namespace infgmres
