#include "paper/gmres_driver.hpp"

#include "sweep/prices.hpp"

namespace infgmres {

void GmresDriver::advance(Index room) {
  if (!stay_) {
    return arrive(start_ ? centers_.open_near(*start_, open_probes())
                         : centers_.reopen(*builder_.expansion(), open_probes()));
  }
  try {
    if (check_) {
      check_->wants_solves() ? check_->solve_for_errors(room) : end_check();
    } else if (stay_->finished() || (!stay_->blind() && is_stalled(stay_->record()))) {
      check_.emplace(builder_, table_, stay_->due(true), builder_.span().basis.rank(), prices_);
    } else {
      stay_->step(room, prices_);
    }
  } catch (const Error &error) {
    const std::optional<Expansion> other = error.status() == INFGMRES_ERROR_INNER_SOLVER
                                               ? centers_.open_after_failure(open_probes())
                                               : std::nullopt;
    if (!other) {
      throw;
    }
    arrive(*other);
  }
}

void GmresDriver::arrive(const Expansion &expansion) {
  check_.reset();
  stay_.reset();
  if (builder_.expansion() && builder_.expansion()->center != expansion.center) {
    builder_.archive.clear(); // its pieces were read from the runs that are about to end
    table_.reopen_all();
  }
  builder_.expand_for_solve(expansion, open_probes(), 1);
  prices_ = prices_of(builder_);
  builder_.span().guarded = false;
  stay_.emplace(builder_, table_, table_.stretch(table_.all()), true).watch(prices_);
}

void GmresDriver::end_check() {
  const Index open = table_.open();
  const bool stalled = !stay_->finished();
  check_->judge(table_.all(), true);
  check_.reset();
  if (table_.open() >= open && (stalled || ++futile_checks_ >= tuning.most_failed_checks)) {
    for (const Index position : table_.open_in(table_.all())) {
      table_.abandon(position, false);
    }
  }
  stay_->watch(prices_);
}

Standing GmresDriver::standing() const {
  return stay_
             ? standing_with(stay_->monitors().targets_gained(), stay_->monitors().worst_residual())
             : standing_with(0, not_a_number);
}

} // namespace infgmres
