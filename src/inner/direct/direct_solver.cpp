// A matrix gets up to three tries, and a probe solve judges the first two:
//   1. L D L^T, scaled to favor the planned pivots, or if it is unsymmetric L D U, balanced;
//   2. the same, scaled by a matching and with a stricter threshold;
//   3. UMFPACK, which also takes very unsymmetric patterns, and has the last word on singular ones.
#include "inner/direct/direct_solver.hpp"

#include "base/error.hpp"
#include "inner/direct/ldlt/cost_model.hpp"
#include "inner/direct/lu_plan.hpp"
#include "inner/direct/probe.hpp"
#include "inner/direct/symmetry.hpp"
#include "inner/direct/umfpack_lu.hpp"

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

  // Whether a matrix that is for LU takes the multifrontal one.
  bool takes_fronts(const SparseMatrix &matrix) {
    if (wish == DirectMethod::lu || distrusted) {
      return false;
    }
    if (!lu_plan) {
      lu_plan.emplace(matrix, *analysis, team);
    }
    return lu_plan->suits();
  }

  void choose_umfpack(const SparseMatrix &matrix) {
    if (!umfpack || umfpack->complex() != matrix.complex) {
      umfpack.reset();
      umfpack.emplace(matrix, *analysis, team);
    }
    method = DirectMethod::lu;
    cost = umfpack->cost();
  }

  void choose_ldlt(const SparseMatrix &matrix, const ldlt::Counts &counts, bool definite) {
    method = definite && wish != DirectMethod::ldlt ? DirectMethod::cholesky : DirectMethod::ldlt;
    cost = ldlt::cost_of(counts, matrix.pattern->entries(), matrix.complex);
  }

  void choose_ldu(const SparseMatrix &matrix, const ldlt::Counts &counts) {
    method = DirectMethod::lu;
    cost = ldlt::cost_of(counts, matrix.pattern->entries(), matrix.complex, 2);
  }

  void prepare_factors(const ldlt::AssemblyTree &tree) {
    if (umfpack) {
      umfpack->release_factors();
    }
    if (!factors || &factors->tree != &tree || factors->schedule.members != team.size()) {
      factors.emplace(tree, team.size());
    }
  }

  bool passes_probe(const SparseMatrix &matrix, double largest_row_error) {
    const Probe errors = probe(*factors, matrix, team);
    return errors.normwise <= largest_backward_error && errors.by_rows <= largest_row_error;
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
    if (!definite && !passes_probe(matrix, largest_row_error)) {
      return false;
    }
    choose_ldlt(matrix, factors->counts, definite);
    return true;
  }

  bool try_ldu(const SparseMatrix &matrix, Scales scales, double threshold,
               double largest_row_error) {
    const ldlt::Pivoting pivoting{.threshold = threshold, .symmetric = false};
    return ldlt::factor(*factors, matrix, std::move(scales), pivoting, team) &&
           passes_probe(matrix, largest_row_error);
  }

  bool factor_symmetric(const SparseMatrix &matrix, const Symmetry &symmetry) {
    const ldlt::AssemblyTree &tree = analysis->tree();
    prepare_factors(tree);
    Buffer<double> sizes = scales_of_pivots(matrix, tree.order, team);
    if (symmetry.hermitian || wish == DirectMethod::cholesky) {
      seen_indefinite = !try_ldlt(matrix, symmetry, std::move(sizes), 0, infinity);
      return !seen_indefinite;
    }
    return try_ldlt(matrix, symmetry, std::move(sizes), usual_threshold, largest_error_of_a_row) ||
           try_ldlt(matrix, symmetry, symmetric_matched_scales(matrix), strict_threshold, infinity);
  }

  bool factor_unsymmetric(const SparseMatrix &original) {
    prepare_factors(lu_plan->analysis().tree());
    const bool moves = lu_plan->moves_rows();
    const SparseMatrix moved = moves ? lu_plan->with_rows_moved(original) : SparseMatrix{};
    const SparseMatrix &matrix = moves ? moved : original;
    if (!try_ldu(matrix, balanced_scales(matrix), usual_threshold, largest_error_of_a_row) &&
        !try_ldu(matrix, matched_scales(matrix), strict_threshold, infinity)) {
      return false;
    }
    if (moves) {
      lu_plan->move_rows_back(*factors);
    }
    choose_ldu(matrix, factors->counts);
    return true;
  }

  double factor(const SparseMatrix &matrix) {
    std::optional<Symmetry> symmetry = examine(matrix);
    if (!symmetry && !takes_fronts(matrix)) {
      return factor_by_umfpack(matrix, distrusted);
    }
    if (symmetry ? factor_symmetric(symmetry->of(matrix), *symmetry) : factor_unsymmetric(matrix)) {
      couplings = symmetry ? std::move(symmetry->couplings) : std::vector<Coupling>();
      return factors->pivots.smallest / factors->pivots.largest;
    }
    if (symmetry && (symmetry->hermitian || wish == DirectMethod::cholesky)) {
      return factor(matrix); // which now knows that it is not definite
    }
    // Strict pivoting would fill what has already made L D U grow, such as a dense row.
    return factor_by_umfpack(matrix, symmetry.has_value());
  }

  double factor_by_umfpack(const SparseMatrix &matrix, bool strict) {
    factors.reset();
    choose_umfpack(matrix);
    const double pivot_ratio = umfpack->factor(matrix, strict);
    cost = umfpack->cost();
    distrusted = false;
    return pivot_ratio;
  }

  // The inverse of A is that of the uncoupled matrix times E. This applies E or its transpose.
  void apply_couplings(double *x, Index count, bool complex_x, bool transposed) const {
    const Index n = std::ssize(factors->slot_of[0]);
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
      if (!umfpack || umfpack->bytes() == 0) {
        fail(INFGMRES_ERROR_INTERNAL, "a direct solve has no factors");
      }
      umfpack->solve(rhs, x, count, complex_x, transposed);
      return;
    }
    if (!couplings.empty() && !transposed) {
      if (rhs != x) {
        const Index n = std::ssize(factors->slot_of[0]);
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
  std::optional<LuPlan> lu_plan;
  std::optional<ldlt::Factors> factors;
  std::vector<Coupling> couplings;
  std::optional<UmfpackLu> umfpack;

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
  } else if (s.takes_fronts(matrix)) {
    s.lu_plan->analysis().tree();
    s.choose_ldu(matrix, s.lu_plan->analysis().counts());
  } else {
    s.choose_umfpack(matrix);
  }
  s.complex = matrix.complex;
}

FactorCost DirectSolver::rough_cost(const SparseMatrix &matrix) {
  State &s = *state_;
  const auto entries = static_cast<double>(matrix.pattern->entries());
  if (s.examine(matrix)) {
    return ldlt::cost_of(s.analysis->counts(), entries, matrix.complex);
  }
  if (s.takes_fronts(matrix)) {
    return ldlt::cost_of(s.lu_plan->analysis().counts(), entries, matrix.complex, 2);
  }
  const ldlt::Counts counts = s.analysis->counts();
  const double flops = ldlt::cost_of(counts, entries, matrix.complex, 2).factor_flops;
  return UmfpackLu::cost_of(flops, 2 * counts.entries, matrix);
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

std::vector<std::int32_t> DirectSolver::order() {
  const ldlt::Labels &order = state_->analysis->tree().order;
  return {order.begin(), order.end()};
}

std::optional<SparseLuSize> DirectSolver::sparse_lu_size() const {
  const std::optional<ldlt::Counts> &counts = state_->analysis->sparse_counts();
  if (!counts) {
    return std::nullopt;
  }
  return SparseLuSize{2 * counts->entries - counts->rows, 2 * counts->multiply_adds};
}

void DirectSolver::distrust() { state_->distrusted = true; }
DirectMethod DirectSolver::method() const { return state_->method; }
bool DirectSolver::multifrontal() const { return state_->factors.has_value(); }
bool DirectSolver::complex() const { return state_->complex; }

void DirectSolver::release_factors() {
  state_->factors.reset();
  if (state_->umfpack) {
    state_->umfpack->release_factors();
  }
}

Index DirectSolver::bytes() const {
  return state_->factors   ? state_->factors->bytes()
         : state_->umfpack ? state_->umfpack->bytes()
                           : 0;
}

} // namespace infgmres
