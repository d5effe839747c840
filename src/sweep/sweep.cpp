#include "sweep/sweep.hpp"

#include "sweep/prices.hpp"

namespace infgmres {

Sweep::Sweep(Builder &builder, const Targets &targets, std::optional<Complex> start)
    : Driver(builder, targets), start_(start) {
  builder.products = Precision::working;
  if (builder.options.direct == Direct::always) {
    go_direct(DirectReason::requested);
  }
}

// The loop of solve. It chooses a center and the window of targets that this is for, grows the
// basis there until a sample of the window is met or another center is better, and checks which
// targets the basis now serves. If bases do not pay, the remaining targets are solved for directly,
// and so in the end are those for which no basis was accurate enough.
void Sweep::advance(Index room) {
  if (!direct_.done()) {
    return direct_.advance(room);
  }
  if (!visit_) {
    return choose();
  }
  try {
    if (!visit_->check) {
      grow(room);
    } else if (visit_->check->wants_solves()) {
      visit_->check->solve_for_errors(room);
    } else {
      end_check();
    }
  } catch (const Error &error) {
    if (error.status() != INFGMRES_ERROR_INNER_SOLVER || !recover_from_inner_failure()) {
      throw;
    }
  }
}

void Sweep::choose() {
  if (table_.open() == 0) {
    finish();
  } else if (!route_.has_gap() || !may_move()) {
    open_first_center();
  } else if (out_of_credit()) {
    go_direct(DirectReason::cheaper);
  } else {
    open_next_center();
  }
}

Index Sweep::steps_needed() const {
  if (!direct_.done()) {
    return builder_.space.problem.columns();
  }
  const bool judging = visit_ && visit_->check && !visit_->check->wants_solves();
  return judging || table_.open() == 0 ? 0 : 1;
}

void Sweep::open_first_center() {
  const SmallVector open = table_.open_values(table_.all());
  const SmallVector served = choose_probes(open);
  const std::optional<Expansion> &now = builder_.expansion();
  Complex wish = start_.value_or(middle(open));
  // With few targets and a dear set-up, one that finishes a target by itself is never wasted.
  if (!requested_center(builder_.options) && open.size() < 32 &&
      builder_.space.problem.stored_entries() > 100'000) {
    wish = std::ranges::min(served, {}, [&](Complex mu) { return std::abs(mu - wish); });
  }
  const Expansion expansion = !start_ && builder_.has_span() && now ? centers_.reopen(*now, served)
                              : std::ssize(open) >= tuning.least_targets_for_stand_in
                                  ? centers_.open_cheaply(wish, served)
                                  : centers_.open_near(wish, served);
  start_.reset();
  route_.begin(expansion.center);
  arrive(expansion, table_.stretch(table_.all()), {});
  if (may_go_direct() && builder_.span().basis.rank() == 0 &&
      !basis_may_pay(visit_->stay.record().width, static_cast<double>(table_.open()), prices_)) {
    visit_.reset();
    go_direct(DirectReason::cheaper);
  }
}

void Sweep::open_next_center() {
  if (route_.span_is_done(prices_, prices_.accurate && !builder_.options.one_basis)) {
    builder_.close_span();
    if (route_.overlap_pays()) {
      table_.overlap();
    }
    route_.begin_span();
  }
  const auto [center, window] = route_.next();
  const SmallVector served = choose_probes(table_.open_values(table_.range(window)));
  const Expansion expansion = table_.find(center)->centers == 0
                                  ? centers_.open_cheaply(center, served)
                                  : centers_.open_near(center, served);
  route_.arrive(center);
  arrive(expansion, window, center);
}

// A center that is meant for no target explores: its reach is not known.
void Sweep::arrive(const Expansion &expansion, Stretch window, std::optional<Complex> meant_for) {
  visit_.reset();
  builder_.expand_for_solve(expansion, choose_probes(table_.open_values(table_.range(window))),
                            route_.least_width());
  prices_ = prices_of(builder_);
  visit_ = std::make_unique<Visit>(
      Visit{Stay(builder_, table_, window, !meant_for), meant_for, table_.open()});
  builder_.span().guarded = sharp_lead_ > 0 && builder_.span().has_projection();
  budget_.spent += prices_.set_up + visit_->stay.watch(prices_);
}

void Sweep::grow(Index room) {
  Stay &stay = visit_->stay;
  const StayRecord &record = stay.record();
  if (stay.finished()) {
    return begin_check(false);
  }
  const bool cheap = record.spent < intended_stay(prices_, record.round_price);
  const bool stuck = !stay.blind() && is_stalled(record) &&
                     !((cheap || !may_move()) && stay.change_kind_of_step());
  if (stuck || out_of_credit() ||
      (may_move() && record.rounds > 0 && !stay.blind() && should_leave(record, prices_))) {
    return begin_check(true);
  }

  budget_.spent += stay.step(room, prices_);
  centers_.note_success();
  if (builder_.inverse.traits().accurate != prices_.accurate) {
    // Multigrid has given way, or a callback has turned out to be a direct solver.
    arrive(Expansion(*builder_.expansion()), Stretch(stay.window()), visit_->meant_for);
  } else if (const Index width = wider_block(record, prices_);
             route_.least_width() == 1 && visit_->failed_checks == 0 && width > 2 * record.width &&
             builder_.span().has_projection()) {
    route_.widen(width);
    budget_.spent -= prices_.set_up; // which stays
    arrive(Expansion(*builder_.expansion()), Stretch(stay.window()), {});
  } else if (prices_.accurate && record.rounds >= 1 && !std::exchange(visit_->audited, true)) {
    audit(builder_, table_);
  }
}

// By a random load where an Arnoldi run has found sharp poles, and otherwise by a smaller residual.
bool Sweep::raises_goal_for_faint_modes() {
  Subspace &span = builder_.span();
  if (prices_.accurate && visit_->resonances != Resonances::sharp) {
    visit_->resonances = resonances_near_center(builder_, table_);
  }
  if (visit_->resonances != Resonances::unknown) {
    return visit_->resonances == Resonances::sharp && !std::exchange(span.guarded, true);
  }
  // The goal must not change under pieces that have met it.
  if (span.guarded || builder_.options.bounds_residual() || is_finite(builder_.sharp_loss) ||
      span.basis.rank() == 0 || builder_.archive.pieces() > 0) {
    return false;
  }
  builder_.sharp_loss = sharp_loss(builder_.space, span.basis.matrix().column(0),
                                   builder_.coefficients(open_probes()));
  return is_finite(builder_.sharp_loss);
}

void Sweep::begin_check(bool leaving) {
  Stay &stay = visit_->stay;
  if (raises_goal_for_faint_modes()) {
    budget_.spent += stay.watch(prices_);
    return;
  }
  visit_->leaving = leaving;
  std::vector<Due> due = stay.due(!leaving || !may_move());
  // The target that the center was chosen for must be judged, so that every stay makes progress.
  if (visit_->meant_for && table_.find(*visit_->meant_for)->verdict == Verdict::open) {
    const Index own = table_.position(*visit_->meant_for);
    const auto place = std::ranges::lower_bound(due, own, {}, &Due::position);
    if (place == due.end() || place->position != own) {
      due.insert(place, {own});
    }
  }
  if (due.empty()) {
    return leave();
  }
  visit_->check.emplace(builder_, table_, std::move(due), stay.rank_to_check(), prices_);
}

void Sweep::end_check() {
  budget_.spent += visit_->check->judge(route_.bounds(), visit_->meant_for || !may_move());
  visit_->check.reset();
  if (visit_->leaving || table_.open_in(table_.range(visit_->stay.window())).empty() ||
      ++visit_->failed_checks >= tuning.most_failed_checks) {
    leave();
  } else {
    Stay &stay = visit_->stay;
    budget_.spent += stay.watch(prices_);
    // Arnoldi steps serve a whole window, and are slow to cure the few targets on a peak.
    if (!stay.monitors().follow_errors() &&
        table_.open_in(table_.range(stay.window())).size() <= tuning.most_stragglers) {
      stay.change_kind_of_step();
    }
  }
}

void Sweep::leave() {
  const Stay &stay = visit_->stay;
  const StayRecord &record = stay.record();
  if (const std::optional<Complex> &own = visit_->meant_for) {
    table_.note_center(table_.position(*own), is_at(*own) && record.rounds > tuning.least_rounds);
  }
  // A center that cannot be left gets another stay only if this one has finished targets.
  if ((!may_move() && table_.open() >= visit_->open_on_arrival) ||
      (visit_->failed_checks > 0 && builder_.span().is_whole_space())) {
    abandon(table_.range(stay.window()));
  }
  if (visit_->resonances != Resonances::unknown) {
    sharp_lead_ += visit_->resonances == Resonances::sharp ? 1 : -1;
  }
  budget_.rounds += record.rounds;
  const auto met = std::ranges::count(table_.targets(), Verdict::met, &Target::verdict);
  if (!prices_.accurate && budget_.hope.is_lost(budget_.rounds, static_cast<double>(met),
                                                static_cast<double>(table_.size()))) {
    abandon(table_.all());
  }
  centers_.check_not_singular_everywhere();
  route_.learn(record, stay.monitors().targets_gained(), !visit_->leaving,
               static_cast<double>(builder_.span().basis.rank()), prices_);
  visit_.reset();
}

void Sweep::abandon(Range range) {
  for (const Index position : table_.open_in(range)) {
    table_.abandon(position, builder_.span().is_whole_space() || is_at(table_[position].mu));
  }
}

void Sweep::go_direct(DirectReason reason) {
  for (const Index position : table_.open_in(table_.all())) {
    if (table_[position].served) {
      table_.give_up(position, Verdict::met);
    } else if (!table_[position].in_interval) {
      direct_.add({table_[position].mu, reason});
    }
  }
}

void Sweep::finish() {
  if (budget_.spent == 0 || !prices_.accurate || builder_.options.max_centers != 0) {
    stage_ = Stage::done;
  } else if (stage_ == Stage::bases) {
    if (builder_.has_span()) {
      builder_.span().settled_rank = builder_.span().basis.rank();
    }
    suspects_ = suspect_zero_outputs(builder_, table_, prices_);
    for (const Complex mu : suspects_.places) {
      direct_.add({mu, DirectReason::zero_outputs});
    }
    stage_ = Stage::zero_outputs;
  } else if (stage_ == Stage::zero_outputs) {
    accept_zero_outputs(suspects_, direct_.zeros(), builder_, table_);
    stage_ = Stage::extended;
    retry_in_extended_precision();
  } else {
    queue_last_direct_solves();
    stage_ = Stage::done;
  }
}

void Sweep::retry_in_extended_precision() {
  const std::vector<Index> failed = choose_extended(builder_, table_, prices_, budget_.spent);
  if (failed.empty()) {
    return;
  }
  builder_.close_span();
  builder_.products = Precision::extended;
  for (const Index position : failed) {
    table_.retry(position);
  }
  budget_.credit = {};
  open_first_center();
}

void Sweep::queue_last_direct_solves() {
  double price = 0;
  double noise = 0;
  for (const DirectRequest &request : choose_direct(builder_, table_, prices_, budget_.spent)) {
    direct_.add(request);
    if (request.reason == DirectReason::small_outputs) {
      price += prices_.direct;
      noise = std::max(noise, table_.find(request.mu)->finding.output_noise);
    }
  }
  budget_.costly_noise = 4 * price > budget_.spent ? noise : 0;
}

bool Sweep::recover_from_inner_failure() {
  const std::optional<Expansion> expansion = centers_.open_after_failure(open_probes());
  if (expansion) {
    route_.begin(expansion->center);
    arrive(*expansion, table_.stretch(table_.all()), {});
  }
  return expansion.has_value();
}

// Whether the inner solver solves with A at that very mu, and accurately.
bool Sweep::is_at(Complex mu) const {
  return prices_.accurate && builder_.expansion()->center == mu && !builder_.expansion()->pencil;
}

bool Sweep::may_move() const {
  const Index most = builder_.options.max_centers;
  return builder_.options.extraction != Extraction::gmres && !centers_.pinned() &&
         (most == 0 || builder_.centers() < most);
}

// What a callback's solves cost is not known, so they never take the place of a basis.
bool Sweep::may_go_direct() const {
  const Options &options = builder_.options;
  return options.direct == Direct::automatic && !options.one_basis && options.max_centers == 0 &&
         !table_.has_intervals() && builder_.inverse.traits().cost;
}

bool Sweep::out_of_credit() {
  if (!may_go_direct() || (visit_ && visit_->stay.record().rounds == 0)) {
    return false;
  }
  const auto targets = static_cast<double>(open_at_first_);
  // A promised target has yet to pay for its small problem, which two terms may let be diagonal.
  const auto rank = static_cast<double>(builder_.span().basis.rank());
  const double share_of_fit = prices_.images == 2 ? 0.25 : 1;
  const double fit = share_of_fit * prices_.fit(rank);
  // A small problem is done once the basis is the whole space, however little it has gained so far.
  const auto n = static_cast<double>(builder_.space.problem.distribution().global_rows);
  const auto open = static_cast<double>(table_.open());
  if ((n - rank) * prices_.step(1, n) + open * share_of_fit * prices_.fit(n) <
      open * prices_.direct) {
    return false;
  }
  const double promised =
      visit_ ? visit_->stay.monitors().targets_met() * (1 - fit / prices_.direct) : 0;
  return budget_.credit.is_used_up(budget_.spent, targets - open, std::max(promised, 0.0), targets,
                                   prices_);
}

Standing Sweep::standing() const {
  Standing standing = visit_ ? standing_with(visit_->stay.monitors().targets_gained(),
                                             visit_->stay.monitors().worst_residual())
                             : standing_with(0, not_a_number);
  standing.costly_noise = budget_.costly_noise;
  if (const Index left = direct_.left(); left > 0) {
    const double price = budget_.spent == 0 ? 1 : prices_.direct;
    const double behind = budget_.spent + static_cast<double>(builder_.log.direct_solves()) * price;
    standing.progress = behind / (behind + static_cast<double>(left) * price);
    standing.targets_done = std::min(standing.targets_done, table_.size() - left);
  }
  return standing;
}

} // namespace infgmres
