#include "sweep/stay.hpp"

#include "linalg/blas_threads.hpp"
#include "sweep/sharp_modes.hpp"

namespace infgmres {
namespace {

// Looser inner solves save few iterations and cost steps, which are basis vectors.
constexpr double loose_tolerance = 3e-2;

} // namespace

Stay::Stay(Builder &builder, const TargetTable &table, Stretch window, bool exploring)
    : builder_(builder), table_(table), window_(window),
      probes_(choose_probes(table.open_values(table.range(window)))),
      rank_at_mark_(builder.span().basis.rank()) {
  const Options &options = builder.options;
  arnoldi_ = builder.expansion()->scale &&
             (builder.inverse.traits().accurate || options.relaxation == Relaxation::fixed ||
              options.extraction == Extraction::gmres);
  Index waiting = 0;
  for (const InfiniteArnoldi &each : builder.span().runs()) {
    waiting += each.block_size();
  }
  record_.width =
      static_cast<double>(arnoldi_ && waiting > 0 ? waiting : builder.space.problem.columns());
  record_.exploring = exploring;
  record_.first_rank = static_cast<double>(rank_at_mark_);
  record_.targets = static_cast<double>(table.open_in(table.range(window)).size());
}

double Stay::watch(const Prices &prices) {
  rank_at_mark_ = builder_.span().basis.rank();
  monitors_.emplace(builder_, table_, table_.open_in(table_.range(window_)),
                    monitor_count(record_, static_cast<double>(rank_at_mark_), prices),
                    record_.exploring || record_.first_rank == 0);
  const bool again = !record_.looks.empty();
  record_.looks.clear();
  const double cost = look(prices);
  const bool blind = again && monitors_->open() == 0 && arnoldi_;
  least_rounds_ = blind ? record_.rounds + 2 + record_.rounds / 4 : 0;
  return cost;
}

double Stay::look(const Prices &prices) {
  const auto rank = static_cast<double>(builder_.span().basis.rank());
  const double cost = static_cast<double>(monitors_->open()) * prices.fit(rank);
  StayRecord::Look found{record_.rounds, monitors_->look(!arnoldi_)};
  for (const Monitors::Monitor &monitor : monitors_->all()) {
    found.sum += monitor.excess + monitor.random_excess;
  }
  record_.looks.push_back(found);
  return cost;
}

// The shortest run that can go on.
std::optional<Index> Stay::next_run() const {
  const std::span<InfiniteArnoldi> runs = builder_.span().runs();
  const std::vector<ArnoldiFactors> &factors = builder_.span().factors();
  std::optional<Index> next;
  for (Index i = 0; i < std::ssize(runs) && arnoldi_; ++i) {
    if (runs[i].block_size() > 0 && (!next || factors[i].steps() < factors[*next].steps())) {
      next = i;
    }
  }
  return next;
}

bool Stay::finished() const {
  const bool gmres = builder_.options.extraction == Extraction::gmres;
  if (gmres ? !next_run() : builder_.span().is_whole_space()) {
    return true;
  }
  return monitors_->open() == 0 && (!blind() || !next_run());
}

bool Stay::change_kind_of_step() {
  if (!arnoldi_ || builder_.options.extraction == Extraction::gmres) {
    return false;
  }
  arnoldi_ = false;
  record_.looks.erase(record_.looks.begin(), record_.looks.end() - 1);
  return true;
}

double Stay::step(Index room, const Prices &prices) {
  Subspace &span = builder_.span();
  const auto rank = static_cast<double>(span.basis.rank());
  const auto all = monitors_->all();
  const auto by_random = std::ranges::max_element(all, {}, &Monitors::Monitor::random_excess);
  const bool loads_met = std::ranges::all_of(all, [](auto &each) { return each.excess == 0; });
  const bool random =
      by_random != all.end() && by_random->random_excess > 0 && (random_turn_ || loads_met);
  Index count = 1;
  if (random) {
    step_for_random_load(builder_, by_random->values);
    by_random->random_excess /= 2; // until the next look, so that the others get their turn
  } else {
    // Tiny new parts point to distant targets, which a free center can serve with fewer vectors.
    const bool may_drop = is_free(prices, prices.step(record_.width, rank));
    count = step_for_loads(room, may_drop ? monitors_->needed_error() : 0);
  }
  random_turn_ = !random;

  const auto columns = static_cast<double>(std::max<Index>(count, 1));
  const bool whole = arnoldi_ ? span.runs().size() == 1 : monitors_->follow_errors();
  const double rounds =
      !random && whole && record_.width <= Builder::widest_step ? 1 : columns / record_.width;
  double cost = prices.step(columns, rank);
  record_.rounds += rounds;
  record_.spent += cost;
  record_.round_price = cost / rounds;
  if (!random && record_.rounds > rounds_at_mark_ + 0.999) {
    rounds_at_mark_ = record_.rounds;
    span.rank_before_round = std::exchange(rank_at_mark_, span.basis.rank());
  }

  // Taking vectors into the model one at a time is an extra pass over the matrices and the basis.
  const double overhead = arnoldi_ ? prices.step(0, rank) / 8 : 0;
  const double price = static_cast<double>(monitors_->open()) * prices.fit(rank) + overhead;
  if (count == 0 || finished() || look_is_due(record_, price)) {
    const double looking = look(prices);
    record_.spent += looking;
    cost += looking;
  }
  return cost;
}

// With an accurate inner solver these are Arnoldi steps, which match the Taylor series of x(mu) at
// the center. Otherwise they are residual steps: those need far fewer digits from each inner solve,
// and leave no floor of inner errors. They also follow when Arnoldi steps stall.
Index Stay::step_for_loads(Index room, double slack) {
  room = std::min(room, Builder::widest_step);
  const std::optional<Index> run = next_run();
  if (!run) {
    change_kind_of_step();
    return residual_step(room);
  }
  const Index count = std::min(builder_.span().runs()[*run].block_size(), room);
  // Nothing can remove the inner errors from the gmres extraction later.
  const Options &options = builder_.options;
  const double fraction = options.extraction == Extraction::gmres ? 1e-5 : 0.1;
  builder_.arnoldi_step(*run, count, probes_, relaxation_epsilon(options, fraction), false, slack);
  return count;
}

// Solves with the residuals of the monitor that is worst off: for all its right-hand sides if the
// solves are accurate, and otherwise for the worst.
Index Stay::residual_step(Index room) {
  builder_.span().model();
  Monitors::Monitor &monitor = *std::ranges::max_element(
      monitors_->all(), {}, [](const auto &each) { return each.excess == 0 ? -1 : each.urgency; });
  const Fit result = [&] {
    const BlasThreads serial;
    return monitors_->fit_residual(monitor, true);
  }();
  const std::vector<Estimate> &residuals = result.accuracy.residuals;
  const double goal = monitors_->follow_errors() ? 0 : monitor.residual_goal;
  std::vector<Index> columns;
  for (Index j = 0; j < std::ssize(residuals); ++j) {
    if (residuals[j].total() > goal && residuals[j].curable(goal) &&
        all_finite(result.y.column(j))) {
      columns.push_back(j);
    }
  }
  std::ranges::stable_sort(columns, std::greater(), [&](Index j) { return residuals[j].total(); });
  columns.resize(
      std::min<Index>(std::ssize(columns), builder_.inverse.traits().accurate ? room : 1));
  monitor.urgency /= 30;
  if (columns.empty()) {
    return 0;
  }

  Combination sums =
      sums_of_residuals(builder_.space.problem, result.y.rows(), std::ssize(columns));
  for (Index j = 0; j < sums.columns; ++j) {
    add_residual(sums, j, 1, monitor.values, result.y, columns[j]);
  }
  const Options &options = builder_.options;
  const double tight = options.relaxation_ell * relaxation_epsilon(options);
  builder_.residual_step(sums, INFGMRES_STEP_RESIDUAL,
                         options.relaxation == Relaxation::fixed ? tight : loose_tolerance);
  return sums.columns;
}

std::vector<Due> Stay::due(bool all) const {
  std::vector<Due> due = monitors_->promising(table_);
  for (Due &each : due) {
    // Error vectors must come from this center.
    each.rank = static_cast<double>(each.rank) < record_.first_rank ? 0 : each.rank;
  }
  if (all && monitors_->open() > 0) {
    due.clear();
    for (const Index position : table_.open_in(table_.range(window_))) {
      due.push_back({position});
    }
  }
  return due;
}

Index Stay::rank_to_check() const {
  const Subspace &span = builder_.span();
  const bool lagging =
      monitors_->follow_errors() && rounds_at_mark_ > 0 && !span.guarded && !span.is_whole_space();
  return lagging && span.rank_before_round > 0 ? span.rank_before_round : span.basis.rank();
}

} // namespace infgmres
