// solve is one loop:
//
//   choose   a center, and the window of targets that it is for (plan.hpp)
//   grow     the basis there, until a sample of the window is met or another center is better
//   check    estimate the errors, and make a piece for the targets that the basis now serves
//
// Centers march outward from the middle of the band. When the basis has grown dear, its span is
// closed and the next center begins another. If bases do not pay, the remaining targets are solved
// for directly, and so in the end are those for which no basis was accurate enough.
#include "sweep/sweep.hpp"

#include "sweep/prices.hpp"
#include "sweep/report.hpp"
#include "sweep/survey.hpp"

#include <utility>

namespace infgmres {
namespace {

// Galerkin's residual has peaks between the monitors, which least squares has not.
constexpr double galerkin_goal = 0.3;
constexpr double least_squares_goal = 0.8;

constexpr int most_failed_checks = 6;          // at one center
constexpr double least_targets_to_overlap = 4; // in a stay
// A real stand-in for A finishes no target by itself, so its set-up may be lost.
constexpr std::size_t least_targets_for_stand_in = 8;

} // namespace

Sweep::Sweep(Run &run, const Targets &targets, std::optional<Complex> start)
    : run_(run), band_(targets), centers_(run, band_), start_(start),
      bounds_(band_.stretch(band_.all())) {
  take_stock(run, band_);
  open_at_first_ = open_ = std::ssize(band_.open_in(band_.all()));
  if (run.options.direct == Direct::always) {
    go_direct();
  }
}

Index Sweep::steps_needed() const {
  if (phase_ == Phase::direct || phase_ == Phase::rescue) {
    return run_.space.problem.columns();
  }
  const bool judging = phase_ == Phase::check && !check_->candidate().wants_solves();
  return judging || (phase_ == Phase::choose && (open_ == 0 || promising_ > 0)) ? 0 : 1;
}

void Sweep::advance(Index room) {
  try {
    switch (phase_) {
    case Phase::choose:
      return choose_center();
    case Phase::grow:
      return grow(room);
    case Phase::check:
      return check(room);
    case Phase::direct:
      return solve_directly(room);
    default:
      rescue_->advance();
      phase_ = rescue_->left() > 0 ? Phase::rescue : Phase::done;
    }
  } catch (const Error &error) {
    const bool at_center = phase_ == Phase::grow || phase_ == Phase::check;
    if (error.status() != INFGMRES_ERROR_INNER_SOLVER || !at_center ||
        !recover_from_inner_failure()) {
      throw;
    }
  }
}

void Sweep::choose_center() {
  const std::vector<char> open = band_.open_flags();
  open_ = std::ranges::count(open, 1);
  const auto plan = [&] {
    return next_stop(band_.open_flags(), band_.range(bounds_),
                     territory_ ? std::optional(band_.range(*territory_)) : std::nullopt, gap_);
  };
  std::optional<Stop> stop = gap_ > 0 ? plan() : std::nullopt;
  straggler_ = stop && territory_ && territory_->holds(band_[stop->center].mu);
  const bool closing = !stop || (!straggler_ && latest_stay_ && prices_.exact &&
                                 !run_.options.one_basis && should_close(*latest_stay_, prices_));
  if (promising_ > 0 && (closing || out_of_credit())) {
    return begin_check({});
  }
  if (open_ == 0) {
    return finish();
  }
  if (gap_ == 0) {
    return open_first_center();
  }
  if (out_of_credit()) {
    return go_direct();
  }
  if (closing) {
    run_.close_span();
    if (latest_stay_ && latest_stay_->targets >= least_targets_to_overlap) {
      band_.overlap();
    }
    bounds_ = band_.stretch(first_open_run(band_.open_flags()));
    territory_.reset();
    latest_stay_.reset();
    straggler_ = false;
    stop = plan();
  }
  const Stretch window = band_.stretch(stop->window);
  const SmallVector served = choose_probes(band_.values(band_.open_in(stop->window)));
  const Target &own = band_[stop->center];
  const Expansion expansion =
      own.centers == 0 ? centers_.open_cheaply(own.mu, served) : centers_.open_near(own.mu, served);
  meant_for_ = band_[stop->center].mu;
  territory_ = territory_ ? territory_->with(*meant_for_) : Stretch{*meant_for_, *meant_for_};
  arrive(expansion, window, false);
}

void Sweep::go_direct() {
  march_.emplace(run_, band_, centers_);
  phase_ = march_->done() ? Phase::choose : Phase::direct;
}

void Sweep::solve_directly(Index room) {
  march_->advance(room);
  open_ = std::ranges::count(band_.targets(), Verdict::open, &Target::verdict);
  phase_ = march_->done() ? Phase::choose : Phase::direct;
}

void Sweep::open_first_center() {
  const std::vector<Index> open = band_.open_in(band_.all());
  const SmallVector served = choose_probes(band_.values(open));
  std::optional<Expansion> expansion = start_ || !run_.has_span() ? std::nullopt : run_.expansion();
  first_wish_ = expansion ? expansion->center : start_.value_or(middle(band_.values(open)));
  // With few targets and a dear set-up, one that finishes a target by itself is never wasted.
  if (!expansion && !requested_center(run_.options) && open.size() < 32 &&
      run_.space.problem.stored_entries() > 100'000) {
    first_wish_ =
        std::ranges::min(served, {}, [&](Complex mu) { return std::abs(mu - first_wish_); });
  }
  if (!expansion) {
    expansion = open.size() >= least_targets_for_stand_in
                    ? centers_.open_cheaply(first_wish_, served)
                    : centers_.open_near(first_wish_, served);
  } else if (!centers_.reopen(*expansion)) {
    expansion = centers_.open_near(first_wish_, served, 1);
  }
  start_.reset();
  meant_for_.reset();
  territory_ = Stretch{expansion->center, expansion->center};
  arrive(*expansion, band_.stretch(band_.all()), true);
}

void Sweep::arrive(const Expansion &expansion, Stretch window, bool exploring) {
  run_.expand_for_solve(expansion, choose_probes(band_.values(band_.open_in(band_.range(window)))),
                        least_width_);
  prices_ = prices_of(run_);
  stay_.emplace(run_, band_, window, exploring);
  spent_ += prices_.set_up + stay_->watch(residual_goal(), prices_);
  open_on_arrival_ = open_ = std::ssize(band_.open_in(band_.all()));
  window_on_arrival_ = static_cast<double>(band_.open_in(band_.range(window)).size());
  rank_on_arrival_ = run_.span().basis.rank();
  failed_checks_ = 0;
  rounds_at_check_ = 0;
  leaving_ = harvesting_ = false;
  phase_ = Phase::grow;
}

void Sweep::grow(Index room) {
  const StayRecord &record = stay_->record();
  if (stay_->finished()) {
    return end_growth(false);
  }
  const bool stalled = is_stalled(record) && !stay_->blind();
  const bool cheap = record.spent < intended_stay(prices_, record.round_price);
  if ((stalled && !((cheap || !may_move()) && stay_->change_kind_of_step())) || out_of_credit() ||
      (may_move() && record.rounds > 0 && !stay_->blind() && should_leave(record, prices_))) {
    return end_growth(true);
  }
  if (record.rounds > rounds_at_check_ && may_move() && should_harvest()) {
    harvesting_ = true;
    return begin_check(stay_->promising());
  }
  const bool was_exact = run_.inverse.exact();
  spent_ += stay_->step(room, prices_);
  reliable_ = run_.expansion();
  if (run_.inverse.exact() != was_exact) {
    arrive(*reliable_, stay_->window(), record.exploring); // multigrid has given way
  }
}

// Where centers follow each other quickly, one check serves several of them.
void Sweep::end_growth(bool leaving) {
  leaving_ = leaving;
  const StayRecord &record = stay_->record();
  if (!leaving || !may_move()) {
    due_ = band_.open_in(band_.range(stay_->window()));
  } else {
    due_ = stay_->promising();
  }
  // The target that the center was chosen for must be settled, so that every stay makes progress.
  const Target *own = meant_for_ ? band_.find(*meant_for_) : nullptr;
  const bool doubtful = own != nullptr && own->verdict == Verdict::open &&
                        !std::ranges::binary_search(due_, band_.position(own->mu));
  if (doubtful) {
    due_.push_back(band_.position(own->mu));
  }
  const auto rank = static_cast<double>(run_.span().basis.rank());
  const bool worth_it = !due_.empty() && record.rounds > 0 &&
                        (check_pays(spent_ - spent_at_check_, rank, prices_) || should_harvest());
  const bool retried = own != nullptr && own->centers > 0; // its promise may have failed before
  if (worth_it || doubtful || retried || !may_move() || failed_checks_ > 0 || record.rounds == 0) {
    return begin_check(std::move(due_));
  }
  for (const Index position : due_) {
    band_[position].verdict = Verdict::promising;
  }
  rank_when_promising_ = promising_ > 0 ? rank_when_promising_ : rank;
  promising_ += std::ssize(due_);
  open_ -= std::ssize(due_);
  leave();
}

// Of those targets, and of all that are promising.
void Sweep::begin_check(std::vector<Index> due) {
  std::ranges::copy(band_.reopen_promising(), std::back_inserter(due));
  std::ranges::sort(due);
  open_ += std::exchange(promising_, 0);
  due_ = std::move(due);
  check_.emplace(run_, band_.values(due_), prices_);
  phase_ = Phase::check;
}

void Sweep::check(Index room) {
  if (check_->candidate().wants_solves()) {
    return check_->candidate().solve_for_errors(room);
  }
  check_->judge(band_, due_, band_.range(bounds_));
  spent_at_check_ = spent_ += check_->candidate().spent();
  if (is_finite(check_->residual_goal())) {
    sufficient_residual_ = check_->residual_goal();
  }
  check_.reset();
  open_ = std::ssize(band_.open_in(band_.all()));
  const bool harvest = std::exchange(harvesting_, false);
  if (!stay_) {
    phase_ = Phase::choose;
  } else if (leaving_ || band_.open_in(band_.range(stay_->window())).empty() ||
             (!harvest && ++failed_checks_ >= most_failed_checks)) {
    leave();
  } else {
    rounds_at_check_ = stay_->record().rounds;
    spent_ += stay_->watch(residual_goal(), prices_);
    phase_ = Phase::grow;
  }
}

void Sweep::leave() {
  const StayRecord &record = stay_->record();
  const Index finished = open_on_arrival_ - open_;
  if (Target *target = meant_for_ ? band_.find(*meant_for_) : nullptr) {
    const bool open = target->verdict == Verdict::open;
    target->centers += open || target->verdict == Verdict::promising ? 1 : 0;
    if (open && (target->centers > 2 || (is_at(target->mu) && record.rounds > 3))) {
      give_up(band_.position(target->mu));
    }
  }
  // A center that cannot be left gets another stay only if this one has finished targets.
  if ((!may_move() && finished <= 0) || (failed_checks_ > 0 && spans_whole_space())) {
    for (const Index position : band_.open_in(band_.range(stay_->window()))) {
      give_up(position);
    }
  }
  rounds_ += record.rounds;
  const Index met =
      std::ranges::count(band_.targets(), Verdict::met, &Target::verdict) + promising_;
  if (!prices_.exact &&
      hope_.is_lost(rounds_, static_cast<double>(met), static_cast<double>(band_.size()))) {
    std::ranges::for_each(band_.open_in(band_.all()), [&](Index position) { give_up(position); });
  }
  centers_.check_not_singular_everywhere();

  const double intended = intended_stay(prices_, record.round_price);
  if (!may_move()) {
    gap_ = 0;
  } else if (record.exploring) {
    gap_ = next_gap(std::max(stay_->targets_gained() / 2, 1.0), 1, record.spent, intended);
  } else if (leaving_) {
    gap_ = next_gap(std::min(gap_, window_on_arrival_), stay_->share_gained() / 1.3, record.spent,
                    intended);
  } else if (!straggler_ && rank_on_arrival_ > 0 && 2 * window_on_arrival_ > gap_) {
    // Only a whole gap, with a neighbor behind it, says what the next will cost.
    gap_ = next_gap(gap_, 1, record.spent, intended);
  }
  if (record.rounds > 0 && may_move()) {
    const auto rank = static_cast<double>(run_.span().basis.rank());
    const double vectors = record.rounds * record.width;
    if (least_width_ == 1 && 2 * open_ > open_on_arrival_) {
      least_width_ = block_width(vectors, rank, prices_);
    }
    latest_stay_ = {rank,
                    record.width,
                    growth_of_a_round(),
                    intended / record.round_price,
                    gap_,
                    static_cast<double>(band_.open_in(band_.range(bounds_)).size())};
  }
  stay_.reset();
  phase_ = Phase::choose;
}

// Whether the inner solver is for A at that very mu.
bool Sweep::is_at(Complex mu) const {
  return run_.expansion()->center == mu && !run_.expansion()->pencil;
}

bool Sweep::spans_whole_space() const {
  // gmres cannot use all of the basis.
  return run_.options.extraction != Extraction::gmres && run_.span().is_whole_space();
}

void Sweep::give_up(Index position) {
  const Estimate &residual = band_[position].finding.residual;
  const bool own_center = run_.inverse.exact() && is_at(band_[position].mu);
  const bool rounding = own_center || residual.misfit < 100 * residual.floor || spans_whole_space();
  band_.give_up(position, rounding ? Verdict::rounding_floor : Verdict::stalled);
}

void Sweep::finish() {
  phase_ = Phase::done;
  if (run_.has_span()) {
    run_.span().settled_rank = run_.span().basis.rank();
  }
  const Options &options = run_.options;
  if (spent_ > 0 && prices_.exact && options.max_centers == 0 &&
      options.extraction != Extraction::gmres) {
    rescue_.emplace(run_, band_, centers_, prices_, spent_);
    phase_ = rescue_->left() > 0 ? Phase::rescue : Phase::done;
  }
}

// Goes back to a center where the inner solver worked, or else tries another first center, since an
// iteration cannot tell that it was given a singular matrix.
bool Sweep::recover_from_inner_failure() {
  const SmallVector served = choose_probes(band_.values(band_.open_in(band_.all())));
  std::optional<Expansion> expansion = reliable_;
  if (reliable_ && reliable_->center != run_.expansion()->center) {
    pinned_ = true;
    centers_.reopen(*expansion);
  } else if (inner_failures_++ == 0) {
    reliable_.reset();
    expansion = centers_.open_near(first_wish_, served, 2);
  } else {
    return false;
  }
  if (run_.options.extraction == Extraction::gmres) {
    run_.archive.clear(); // its pieces were read from the runs that are about to end
    band_.reopen_all();
  }
  check_.reset();
  band_.reopen_promising();
  promising_ = 0;
  meant_for_.reset();
  bounds_ = band_.stretch(band_.all());
  territory_ = Stretch{expansion->center, expansion->center};
  arrive(*expansion, bounds_, true);
  return true;
}

bool Sweep::should_harvest() const {
  const auto rank = static_cast<double>(run_.span().basis.rank());
  const double next = rank + growth_of_a_round();
  return waiting_is_dearer(static_cast<double>(promising_), rank_when_promising_, next, prices_) ||
         waiting_is_dearer(stay_->targets_met(), rank, next, prices_);
}

double Sweep::growth_of_a_round() const {
  const auto added = static_cast<double>(run_.span().basis.rank() - rank_on_arrival_);
  return std::max(added / stay_->record().rounds, 0.1);
}

bool Sweep::may_move() const {
  const Options &options = run_.options;
  return options.extraction != Extraction::gmres && !pinned_ &&
         (options.max_centers == 0 || run_.centers() < options.max_centers);
}

bool Sweep::may_go_direct() const {
  const Options &options = run_.options;
  return options.direct == Direct::automatic && !options.one_basis && prices_.exact &&
         options.max_centers == 0 && options.extraction != Extraction::gmres &&
         !band_.has_intervals();
}

bool Sweep::out_of_credit() {
  const double done =
      static_cast<double>(open_at_first_ - open_) + (stay_ ? stay_->targets_met() : 0);
  return may_go_direct() && (!stay_ || stay_->record().rounds > 0) &&
         credit_.is_used_up(spent_, done, static_cast<double>(open_at_first_), prices_);
}

double Sweep::residual_goal() const {
  const Options &options = run_.options;
  const double share = run_.span().model.has_projection() ? galerkin_goal : least_squares_goal;
  if (options.bounds_residual()) {
    return std::fmin(share * options.tolerance, sufficient_residual_);
  }
  return std::min(std::isnan(sufficient_residual_) ? options.error_bound() / 2
                                                   : sufficient_residual_,
                  run_.goal().residual_bound() / 2);
}

Standing Sweep::standing() const {
  const Index left = open_ + promising_ + (rescue_ ? rescue_->left() : 0);
  const double gained = stay_ && phase_ != Phase::choose ? stay_->targets_gained() : 0;
  double progress = 1 - (static_cast<double>(left - promising_) - gained) /
                            static_cast<double>(std::max<Index>(open_at_first_, 1));
  if (rescue_ || phase_ == Phase::direct) {
    const double to_come = static_cast<double>(left) * (march_ && spent_ == 0 ? 1 : prices_.direct);
    const double behind =
        spent_ + static_cast<double>(run_.direct_solves) * (spent_ == 0 ? 1 : prices_.direct);
    progress = behind / (behind + to_come + 1e-300);
  }
  return {band_.size(), std::max<Index>(band_.size() - left, 0), std::clamp(progress, 0.0, 1.0),
          stay_ ? stay_->worst_residual() : not_a_number, not_a_number};
}

Outcome Sweep::report(const Outcome &interruption, Standing &standing) {
  if (interruption.status == INFGMRES_OK) {
    centers_.check_not_singular_everywhere();
  }
  standing = this->standing();
  standing.progress = done() ? 1 : standing.progress;
  return conclude(run_, band_, interruption, standing);
}

} // namespace infgmres
