// How an Inverse chooses and makes its solver.
#include "inner/assembly.hpp"
#include "inner/inverse.hpp"
#include "inner/iterative/amg/amg.hpp"

#include <array>

namespace infgmres {
namespace {

// Multigrid for a whole band takes about as long as a factorization with this many operations for
// each entry of A. Below the least number, a factorization is quick and so the safer choice.
constexpr double multigrid_flops_per_entry = 8e3;
constexpr double least_flops_for_multigrid = 1e10;

constexpr double smallest_regular_pivot = 1e-11;

DirectMethod direct_method(InnerMethod method) {
  switch (method) {
  case InnerMethod::lu:
    return DirectMethod::lu;
  case InnerMethod::cholesky:
    return DirectMethod::cholesky;
  case InnerMethod::ldlt:
    return DirectMethod::ldlt;
  default:
    return DirectMethod::automatic;
  }
}

InnerKind kind_of(DirectMethod method) {
  if (method == DirectMethod::ldlt) {
    return InnerKind::ldlt;
  }
  return method == DirectMethod::cholesky ? InnerKind::cholesky : InnerKind::lu;
}

} // namespace

const char *name_of(InnerKind kind) {
  return std::array{"none", "lu", "cholesky", "bicgstab", "amg", "callback", "identity", "ldlt"}
      [static_cast<std::size_t>(kind)];
}

void Inverse::reset() {
  ready_ = false;
  iterative_.reset();
  direct_.reset();
  if (std::exchange(transposed_, nullptr) != nullptr) {
    pattern_.reset();
  }
  multigrid_ = Multigrid::untried;
}

void Inverse::share_factors_of(const Inverse &other) {
  if (other.factored() && !other.direct_->f.empty() && !has_callback()) {
    reset();
    pattern_ = other.pattern_;
    direct_ = other.direct_;
    transposed_ = &other.space_.problem;
    multigrid_ = Multigrid::rejected;
  }
}

void Inverse::inherit_analysis(Inverse &other) {
  if (other.factored() && space_.problem.assembled() &&
      *union_pattern(space_.problem) == *other.pattern_) {
    pattern_ = other.pattern_;
    direct_ = other.direct_;
    direct_->f.clear();
    other.reset();
    multigrid_ = Multigrid::rejected;
  }
}

void Inverse::set_callback(InnerCallback callback) {
  reset();
  callback_ = callback;
  callback_is_accurate_.reset();
}

Index Inverse::bytes() const {
  return (direct_ && transposed_ == nullptr ? direct_->bytes() : 0) +
         (iterative_ ? iterative_->bytes() : 0);
}

Conditioning Inverse::set_up(Complex center, const SmallVector &f, Index most_bytes) {
  ready_ = false;
  center_ = center;
  f_ = f;
  complex_ = space_.problem.has_complex_term() || has_imaginary_part(f);
  most_bytes_ = most_bytes;
  if (factored() && direct_->f == f) {
    use_factors();
  } else {
    choose();
  }
  return conditioning_;
}

bool Inverse::stabilize() {
  if (!factored() || direct_->stabilized || !direct_->multifrontal()) {
    return false;
  }
  direct_->distrust();
  choose();
  direct_->stabilized = true;
  return true;
}

// Replaces multigrid by a factorization, for good, if multigrid was not the user's choice.
bool Inverse::give_up_multigrid() {
  if (multigrid_ != Multigrid::chosen) {
    return false;
  }
  multigrid_ = Multigrid::rejected;
  choose();
  if (!ready_) {
    fail(INFGMRES_ERROR_INNER_SOLVER, "multigrid does not converge at the center ", center_,
         ", where A is singular");
  }
  return true;
}

void Inverse::choose() {
  ready_ = false;
  conditioning_ = Conditioning::regular;
  iterative_.reset();
  if (has_callback() || !space_.problem.assembled()) {
    use_operators();
  } else {
    pattern_ = pattern_ ? pattern_ : union_pattern(space_.problem);
    choose_for(assemble(transposed_ != nullptr ? *transposed_ : space_.problem, pattern_, f_,
                        space_.machine.team));
  }
  ++set_ups_;
  ready_ = conditioning_ != Conditioning::singular;
}

void Inverse::choose_for(SparseMatrix matrix) {
  if (options_.inner == InnerMethod::bicgstab || options_.inner == InnerMethod::amg) {
    use_iteration(options_.inner == InnerMethod::amg ? InnerKind::amg : InnerKind::bicgstab,
                  std::move(matrix));
    return;
  }
  if (multigrid_ != Multigrid::chosen) {
    if (!direct_) {
      direct_ = std::make_shared<Factorization>(direct_method(options_.inner), options_.ordering,
                                                space_.machine.team);
    }
    if (multigrid_ == Multigrid::rejected || !multigrid_is_better(matrix)) {
      factor(matrix);
      return;
    }
    multigrid_ = Multigrid::chosen;
    direct_.reset();
  }
  try {
    use_iteration(InnerKind::amg, std::move(matrix));
  } catch (const Error &error) {
    if (error.status() != INFGMRES_ERROR_INNER_SOLVER) {
      throw;
    }
    multigrid_ = Multigrid::rejected;
    choose_for(assemble(space_.problem, pattern_, f_, space_.machine.team));
  }
}

bool Inverse::multigrid_is_better(const SparseMatrix &matrix) const {
  if (options_.inner != InnerMethod::automatic) {
    return false;
  }
  const FactorCost cost = direct_->rough_cost(matrix);
  const double flops = cost.factor_flops / (matrix.complex ? 4 : 1);
  const auto entries = static_cast<double>(matrix.pattern->entries());
  const double advantage =
      flops / std::max(least_flops_for_multigrid, multigrid_flops_per_entry * entries);
  return cost.bytes > static_cast<double>(most_bytes_) ||
         (advantage > 1 && suits_multigrid(matrix, space_.machine.team, advantage));
}

void Inverse::factor(const SparseMatrix &matrix) {
  direct_->f.clear();
  if (most_bytes_ < std::numeric_limits<Index>::max()) {
    direct_->analyze(matrix);
    if (direct_->cost().bytes > static_cast<double>(most_bytes_)) {
      throw MemoryRefusal{"the factorization", static_cast<Index>(direct_->cost().bytes)};
    }
  }
  multigrid_ = Multigrid::rejected; // a basis that was begun for factorizations stays with them
  direct_->pivot_ratio = direct_->factor(matrix);
  direct_->stabilized = false;
  direct_->f = f_;
  use_factors();
}

void Inverse::use_factors() {
  kind_ = kind_of(direct_->method());
  const double pivot_ratio = direct_->pivot_ratio;
  conditioning_ = pivot_ratio >= smallest_regular_pivot ? Conditioning::regular
                  : pivot_ratio > 0                     ? Conditioning::nearly_singular
                                                        : Conditioning::singular;
  ready_ = conditioning_ != Conditioning::singular;
}

void Inverse::use_iteration(InnerKind kind, SparseMatrix matrix) {
  scale_rows(matrix, space_.scaling.row_weights());
  Team &team = space_.machine.team;
  iterative_ = kind == InnerKind::amg
                   ? make_amg(std::move(matrix), options_.max_inner_iterations, team)
                   : make_bicgstab(std::move(matrix), options_.preconditioner,
                                   options_.max_inner_iterations, team);
  kind_ = kind;
}

void Inverse::use_operators() {
  if (!has_callback() && options_.inner != InnerMethod::automatic &&
      options_.inner != InnerMethod::bicgstab) {
    const InnerKind kind = options_.inner == InnerMethod::amg
                               ? InnerKind::amg
                               : kind_of(direct_method(options_.inner));
    fail(INFGMRES_ERROR_OPTION, "inner is ", name_of(kind),
         ", which needs every term as a matrix; use bicgstab or an inner callback");
  }
  const Index rows = space_.problem.rows();
  const Buffer<double> *weights = has_callback() ? nullptr : &space_.scaling.row_weights();
  const LinearOperator multiply = [this, rows, weights](const double *x, double *y) {
    std::fill_n(y, rows * width(complex_), 0.0);
    space_.operators.add_combination(f_, 1, alone({x, rows, complex_}), y);
    if (weights != nullptr) {
      scale_rows(y, complex_, *weights);
    }
  };
  Machine &machine = space_.machine;
  machine.communicator.agree_on([&] {
    // An allocation that failed in the middle of a solve would leave the other processes waiting.
    for (Vector *vector : {&rhs_, &result_, &weighted_, &part_, &part_result_}) {
      vector->reshape(machine.communicator.distributed() ? rows : 0,
                      vector != &part_ && vector != &part_result_);
    }
    iterative_ = has_callback()
                     ? make_user_solver(callback_, center_, multiply, rows, complex_, machine)
                     : make_bicgstab(multiply, rows, complex_, options_.max_inner_iterations,
                                     machine.team, machine.communicator);
  });
  kind_ = has_callback() ? InnerKind::callback : InnerKind::bicgstab;
}

} // namespace infgmres
