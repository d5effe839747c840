#include "family/centers.hpp"

namespace infgmres {
namespace {

constexpr double rounds_per_set_up = 2.5; // in their cost
constexpr double price_of_audits = 0.1;   // at most, in model seconds for each design that passes

} // namespace

bool TrainingCenters::set_up(const Trial &trial, Index target, const Design &design) {
  const Complex mu = trial.mu[target];
  const SmallVector f = parameters_.formulas_at(space_.problem.formulas(), design).at(mu).terms;
  const Index room = options_.max_memory == 0
                         ? std::numeric_limits<Index>::max()
                         : options_.max_memory - span_.bytes() - space_.bytes();
  credit_ = 0;
  return all_finite(f) && inverse_.set_up(mu, f, room) != Conditioning::singular;
}

double TrainingCenters::price_of_round(Index columns) const {
  constexpr double tall_flop = 1 / 30e9;
  const Problem &problem = space_.problem;
  const FactorCost cost = inverse_.traits().cost.value_or(FactorCost{});
  const auto products = static_cast<double>(problem.rows() * span_.basis.rank() *
                                            (3 * std::ssize(problem.terms()) + 2));
  return cost.solve_time +
         static_cast<double>(columns) * (cost.column_time + 2 * products * tall_flop);
}

double TrainingCenters::price_of_set_up() const {
  const std::optional<FactorCost> cost = inverse_.traits().cost;
  return cost ? cost->factor_time : price_of_round(2 * Model::witness_rows);
}

// A center goes to the worst target. It takes the design along only if the next round can pay for
// another, or now and then for the sake of wide ranges.
void TrainingCenters::move(const Trial &trial, std::span<const ChosenResidual> residuals,
                           Index designs) {
  const bool first = inverse_.center() == nullptr;
  if (!first && (!may_set_up() || credit_ < rounds_per_set_up * price_of_set_up())) {
    return;
  }
  const bool along = !first && (inverse_.set_ups() % 4 == 3 ||
                                price_of_round(std::ssize(residuals)) > price_of_set_up());
  const Index targets = std::ssize(trial.mu);
  const Index worst = first ? targets / 2 : residuals.front().target;
  if (set_up(trial, worst, along ? trial.design : parameters_.middle())) {
    return;
  }
  for (Index other = 1; other < 4; ++other) {
    if (set_up(trial, (worst + other * (targets + 6) / 7) % targets,
               parameters_.sample(2 * (designs + other) + 1))) {
      return;
    }
  }
  fail(INFGMRES_ERROR_SINGULAR, "A is singular at mu = ", trial.mu[worst],
       " and at the other centers and designs that were tried; is a row empty, or a boundary "
       "condition missing?");
}

bool TrainingCenters::is_audit_affordable(Index passed) const {
  const auto spacing = static_cast<Index>(price_of_set_up() / price_of_audits) + 1;
  return price_of_set_up() < price_of_round(Model::witness_rows) && (passed + 1) % spacing == 0;
}

} // namespace infgmres
