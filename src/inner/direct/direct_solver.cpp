// A symmetric matrix gets up to three tries, and a probe solve judges the first two:
//   1. L D L^T, scaled to favor the planned pivots;
//   2. L D L^T, scaled by a matching and with a stricter threshold;
//   3. LU, which also takes all other matrices, and has the last word on singular ones.
#include "inner/direct/direct_solver.hpp"

#include "base/error.hpp"
#include "inner/direct/ldlt/cost_model.hpp"
#include "inner/direct/lu.hpp"
#include "inner/direct/probe.hpp"
#include "inner/direct/symmetry.hpp"

namespace infgmres {
namespace {

constexpr double usual_threshold = 0.05;
constexpr double strict_threshold = 0.25;

constexpr double largest_backward_error = 1e-13;
// A tiny pivot that the first scaling has made look large shows only in single rows.
constexpr double largest_error_of_a_row = 1e-10;

} // namespace

struct DirectSolver::State {
  State(DirectMethod wanted, Ordering order, Team &members)
      : wish(wanted), ordering(order), team(members) {}

  // Empty if the matrix is for LU.
  std::optional<Symmetry> examine(const SparseMatrix &matrix) {
    if (!analysis) {
      analysis.emplace(symmetric_pattern(matrix.pattern), ordering, team);
    }
    if (wish == DirectMethod::lu || distrusted ||
        (wish == DirectMethod::cholesky && seen_indefinite)) {
      return std::nullopt;
    }
    std::optional<Symmetry> symmetry =
        find_symmetry(matrix, analysis->graph(), !seen_indefinite, likely_signs, team);
    if (symmetry && wish == DirectMethod::cholesky && !symmetry->positive_diagonal) {
      return std::nullopt;
    }
    return symmetry;
  }

  void choose_lu(const SparseMatrix &matrix) {
    if (!lu || lu->complex() != matrix.complex) {
      lu.reset();
      lu.emplace(matrix, *analysis, team);
    }
    method = DirectMethod::lu;
    cost = lu->cost();
  }

  void choose_ldlt(const SparseMatrix &matrix, const ldlt::Counts &counts, bool definite) {
    method = definite && wish != DirectMethod::ldlt ? DirectMethod::cholesky : DirectMethod::ldlt;
    cost = ldlt::cost_of(counts, matrix.pattern->entries(), matrix.complex);
  }

  bool try_ldlt(const SparseMatrix &matrix, const Symmetry &symmetry, Buffer<double> sizes,
                double threshold, double largest_row_error) {
    Scales scales{sizes, std::move(sizes)};
    for (Index i = 0; i < matrix.rows(); ++i) {
      scales.rows[i] *= symmetry.signs[i];
    }
    if (!ldlt::factor(*factors, matrix, std::move(scales), {threshold, symmetry.hermitian}, team)) {
      return false;
    }
    // The factors of a definite matrix cannot grow.
    const bool definite = symmetry.positive_diagonal && factors->pivots.positive;
    if (!definite) {
      const Probe errors = probe(*factors, matrix, team);
      if (!(errors.normwise <= largest_backward_error && errors.by_rows <= largest_row_error)) {
        return false;
      }
    }
    choose_ldlt(matrix, factors->counts, definite);
    return true;
  }

  bool factor_symmetric(const SparseMatrix &matrix, const Symmetry &symmetry) {
    if (lu) {
      lu->release_factors();
    }
    const ldlt::AssemblyTree &tree = analysis->tree();
    if (!factors || factors->schedule.members != team.size()) {
      factors.emplace(tree, team.size());
    }
    Buffer<double> sizes = scales_of_pivots(matrix, tree.order, team);
    if (symmetry.hermitian || wish == DirectMethod::cholesky) {
      seen_indefinite = !try_ldlt(matrix, symmetry, std::move(sizes), 0, infinity);
      return !seen_indefinite;
    }
    return try_ldlt(matrix, symmetry, std::move(sizes), usual_threshold, largest_error_of_a_row) ||
           try_ldlt(matrix, symmetry, symmetric_matched_scales(matrix), strict_threshold, infinity);
  }

  double factor(const SparseMatrix &matrix) {
    std::optional<Symmetry> symmetry = examine(matrix);
    if (symmetry && factor_symmetric(symmetry->of(matrix), *symmetry)) {
      couplings = std::move(symmetry->couplings);
      return factors->pivots.smallest / factors->pivots.largest;
    }
    if (symmetry && symmetry->hermitian) {
      return factor(matrix); // it may be symmetric as well
    }
    factors.reset();
    choose_lu(matrix);
    const double pivot_ratio = lu->factor(matrix, distrusted || (symmetry && !seen_indefinite));
    cost = lu->cost();
    distrusted = false;
    return pivot_ratio;
  }

  // The inverse of A is that of the uncoupled matrix times E. This applies E or its transpose.
  void apply_couplings(double *x, Index count, bool complex_x, bool transposed) const {
    const Index n = std::ssize(factors->slot_of_row);
    with_scalar(complex_x, [&]<class X>() {
      for (X *b = as<X>(x); b != as<X>(x) + n * count; b += n) {
        for (const auto &[row, column, factor] : couplings) {
          b[transposed ? column : row] -= times(narrow<X>(factor), b[transposed ? row : column]);
        }
      }
    });
  }

  void solve(const double *rhs, double *x, Index count, bool complex_x, bool transposed) {
    if (!factors) {
      if (!lu || lu->bytes() == 0) {
        fail(INFGMRES_ERROR_INTERNAL, "a direct solve has no factors");
      }
      lu->solve(rhs, x, count, complex_x, transposed);
      return;
    }
    if (!couplings.empty() && !transposed) {
      if (rhs != x) {
        const Index n = std::ssize(factors->slot_of_row);
        std::copy_n(std::exchange(rhs, x), n * count * width(complex_x), x);
      }
      apply_couplings(x, count, complex_x, false);
    }
    ldlt::solve(*factors, rhs, x, count, complex_x, team, transposed);
    if (transposed) {
      apply_couplings(x, count, complex_x, true);
    }
  }

  DirectMethod wish;
  Ordering ordering;
  Team &team;
  bool seen_indefinite = false; // by a factorization that cannot pivot
  bool distrusted = false;

  Buffer<std::int8_t> likely_signs;
  std::optional<Analysis> analysis;
  std::optional<ldlt::Factors> factors;
  std::vector<Coupling> couplings;
  std::optional<Lu> lu;

  DirectMethod method = DirectMethod::automatic;
  bool complex = false;
  FactorCost cost;
};

DirectSolver::DirectSolver(DirectMethod wish, Ordering ordering, Team &team)
    : state_(std::make_unique<State>(wish, ordering, team)) {}

DirectSolver::~DirectSolver() = default;

void DirectSolver::analyze(const SparseMatrix &matrix) {
  State &s = *state_;
  if (const std::optional<Symmetry> symmetry = s.examine(matrix)) {
    s.analysis->tree();
    s.choose_ldlt(matrix, s.analysis->counts(), symmetry->positive_diagonal);
  } else {
    s.choose_lu(matrix);
  }
  s.complex = matrix.complex;
}

FactorCost DirectSolver::rough_cost(const SparseMatrix &matrix) {
  const bool symmetric = state_->examine(matrix).has_value();
  const ldlt::Counts counts = state_->analysis->counts();
  const FactorCost half = ldlt::cost_of(counts, matrix.pattern->entries(), matrix.complex);
  return symmetric ? half : Lu::cost_of(2 * half.factor_flops, 2 * counts.entries, matrix);
}

double DirectSolver::factor(const SparseMatrix &matrix) {
  state_->complex = matrix.complex;
  try {
    return state_->factor(matrix);
  } catch (...) {
    release_factors();
    throw;
  }
}

void DirectSolver::solve(const double *rhs, double *x, Index count, bool complex) {
  state_->solve(rhs, x, count, complex, false);
}

void DirectSolver::solve_transposed(const double *rhs, double *x, Index count, bool complex) {
  state_->solve(rhs, x, count, complex, true);
}

FactorCost DirectSolver::cost() const { return state_->cost; }
void DirectSolver::distrust() { state_->distrusted = true; }
DirectMethod DirectSolver::method() const { return state_->method; }
bool DirectSolver::complex() const { return state_->complex; }

void DirectSolver::release_factors() {
  state_->factors.reset();
  if (state_->lu) {
    state_->lu->release_factors();
  }
}

Index DirectSolver::bytes() const {
  return state_->factors ? state_->factors->bytes() : state_->lu ? state_->lu->bytes() : 0;
}

} // namespace infgmres
