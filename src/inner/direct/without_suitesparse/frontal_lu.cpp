// In place of UMFPACK: the multifrontal LU, on any pattern, scaled by a matching. It takes the
// strictest threshold at which the delayed pivots fit the fronts, since no other solver is left.
#include "inner/direct/ldlt/cost_model.hpp"
#include "inner/direct/lu_plan.hpp"
#include "inner/direct/umfpack_lu.hpp"

#include <algorithm>

namespace infgmres {

struct UmfpackLu::State {
  State(const SparseMatrix &matrix, Analysis &analysis, Team &team)
      : plan(matrix, analysis, team, LuPlan::Patterns::all) {}

  LuPlan plan;
  std::optional<ldlt::Factors> factors;
};

UmfpackLu::UmfpackLu(const SparseMatrix &matrix, Analysis &analysis, Team &team)
    : team_(team), complex_(matrix.complex),
      state_(std::make_unique<State>(matrix, analysis, team)) {
  cost_ = ldlt::cost_of(counts_of(state_->plan.analysis().tree()),
                        static_cast<double>(matrix.pattern->entries()), complex_, 2);
}

UmfpackLu::~UmfpackLu() = default;

FactorCost UmfpackLu::cost_of(double flops, double entries, const SparseMatrix &matrix) {
  const auto parts = static_cast<double>(width(matrix.complex));
  const ldlt::Counts counts{.rows = static_cast<double>(matrix.rows()),
                            .entries = entries / 2,
                            .multiply_adds = flops / (4 * parts * parts)};
  return ldlt::cost_of(counts, static_cast<double>(matrix.pattern->entries()), matrix.complex, 2);
}

double UmfpackLu::factor(const SparseMatrix &original, bool /*strict*/) {
  auto &[plan, factors] = *state_;
  factors.emplace(plan.analysis().tree(), team_.size());
  const SparseMatrix moved = plan.moves_rows() ? plan.with_rows_moved(original) : SparseMatrix{};
  const SparseMatrix &matrix = plan.moves_rows() ? moved : original;
  const Scales scales = matched_scales(matrix);
  const auto succeeds = [&](double threshold) {
    return ldlt::factor(*state_->factors, matrix, scales,
                        {.threshold = threshold, .symmetric = false}, team_);
  };
  if (std::ranges::none_of(std::array{0.25, 0.05, 1e-3, 1e-8}, succeeds)) {
    factors.reset();
    return 0;
  }
  if (plan.moves_rows()) {
    plan.move_rows_back(*factors);
  }
  cost_ =
      ldlt::cost_of(factors->counts, static_cast<double>(matrix.pattern->entries()), complex_, 2);
  return factors->pivots.smallest / factors->pivots.largest;
}

void UmfpackLu::solve(const double *rhs, double *x, Index count, bool complex,
                      bool transposed) const {
  ldlt::solve(*state_->factors, rhs, x, count, complex, team_, transposed);
}

void UmfpackLu::release_factors() { state_->factors.reset(); }
Index UmfpackLu::bytes() const { return state_->factors ? state_->factors->bytes() : 0; }

} // namespace infgmres
