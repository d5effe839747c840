// With a factorization the steps are Arnoldi steps, which match the Taylor series of x(mu) at the
// center. With an iterative inner solver they are residual steps: those need far fewer digits from
// each inner solve, and leave no floor of inner errors. They also follow when Arnoldi steps stall.
#include "sweep/stay.hpp"

#include "linalg/blas_threads.hpp"

namespace infgmres {
namespace {

// Looser inner solves save few iterations and cost steps, which are basis vectors.
constexpr double loose_tolerance = 3e-2;
// An error estimate of Inf asks for a residual of 0, but the digits to go must be finite.
constexpr double least_goal = 1e-100;

// Evenly spread ones, and for a center whose reach is unknown, others ever farther from it.
std::vector<Index> choose_monitors(Index count, Index even, Index center, bool exploring) {
  std::vector<Index> places = spread(count, even);
  if (count > 0) {
    places.push_back(std::min(center, count - 1));
  }
  for (Index distance = 2; exploring && distance * even < 2 * count; distance *= 2) {
    places.push_back(std::max<Index>(center - distance, 0));
    places.push_back(std::min(center + distance - 1, count - 1));
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

} // namespace

Stay::Stay(Run &run, Band &band, Stretch window, bool exploring)
    : run_(run), band_(band), window_(window),
      probes_(choose_probes(band.values(band.open_in(band.range(window))))) {
  const Options &options = run.options;
  arnoldi_ =
      run.expansion()->scale && (run.inverse.exact() || options.relaxation == Relaxation::fixed ||
                                 options.extraction == Extraction::gmres);
  Index waiting = 0;
  for (const InfiniteArnoldi &each : run.span().runs()) {
    waiting += each.block_size();
  }
  record_.width =
      static_cast<double>(arnoldi_ && waiting > 0 ? waiting : run.space.problem.columns());
  record_.exploring = exploring;
}

double Stay::watch(double residual_goal, const Prices &prices) {
  const std::vector<Index> open = band_.open_in(band_.range(window_));
  const Index center =
      std::ranges::lower_bound(open, band_.position(run_.expansion()->center)) - open.begin();
  const Index even = monitor_count(record_, static_cast<double>(run_.span().basis.rank()), prices);
  const std::vector<Index> places =
      choose_monitors(std::ssize(open), even, center, record_.exploring);
  SmallVector mu;
  for (const Index place : places) {
    mu.push_back(band_[open[place]].mu);
  }
  std::vector<Coefficients> values = run_.coefficients(mu);
  monitors_.assign(places.size(), {});
  for (Index i = 0; i < std::ssize(places); ++i) {
    const Index before = i > 0 ? places[i - 1] : -1 - places[i];
    const Index after =
        i + 1 < std::ssize(places) ? places[i + 1] : 2 * std::ssize(open) - 1 - places[i];
    monitors_[i].mu = mu[i];
    monitors_[i].values = std::move(values[i]);
    monitors_[i].weight = static_cast<double>(after - before) / 2;
    monitors_[i].goal =
        std::max(least_goal, std::min(residual_goal, band_[open[places[i]]].residual_goal));
  }
  const bool again = !record_.checks.empty();
  record_.checks.clear();
  const double cost = look(prices);
  // A target that has failed a check needs more steps, even where its residual cannot show it.
  blind_ = again && std::ranges::all_of(monitors_, &Monitor::met);
  least_rounds_ = blind_ && arnoldi_ ? record_.rounds + 2 + record_.rounds / 4 : 0;
  return cost;
}

Fit Stay::fit(const Monitor &monitor, bool thorough) const {
  const GrowingSpan &span = run_.span();
  const Piece piece{0, span.model.rank(), 0, 0, span.caution, {}};
  Goal goal;
  goal.tolerance = monitor.goal;
  return Fitter{span.model, {}, piece, goal, run_.options.extraction}.fit(monitor.mu,
                                                                          monitor.values, thorough);
}

double Stay::look(const Prices &prices) {
  run_.update_model();
  std::vector<Monitor *> open;
  for (Monitor &monitor : monitors_) {
    if (!monitor.met) {
      open.push_back(&monitor);
    }
  }
  const double cost =
      static_cast<double>(open.size()) * prices.fit(static_cast<double>(run_.span().model.rank()));
  const BlasThreads serial;
  run_.space.machine.team.deal(std::ssize(open), static_cast<Index>(2e8 * cost), [&](Index i, int) {
    Monitor &monitor = *open[i];
    const Fit result = fit(monitor, !arnoldi_);
    const Accuracy &accuracy = result.accuracy;
    double excess = 0;
    for (std::size_t j = 0; j < accuracy.residuals.size(); ++j) {
      const Estimate &residual = accuracy.residuals[j];
      if (residual.total() > monitor.goal && residual.curable(monitor.goal)) {
        const double over = std::min(residual.total(), accuracy.blanks[j]) / monitor.goal;
        excess += std::log10(std::max(over, 1.01)) / static_cast<double>(accuracy.residuals.size());
      }
    }
    monitor.met = excess == 0 || !monitor.values.finite();
    monitor.digits = std::max(std::log10(std::ranges::max(accuracy.blanks) / monitor.goal), 1.0);
    monitor.excess = monitor.met ? 0 : std::min(monitor.excess, excess);
    monitor.residual = monitor.values.finite() ? accuracy.worst_residual() : 0;
    monitor.urgency = result.shortfall.curable;
  });
  double remaining = 0;
  double weight = 0;
  for (const Monitor &monitor : monitors_) {
    remaining += monitor.weight * monitor.excess;
    weight += monitor.weight;
  }
  record_.checks.push_back({record_.rounds, weight > 0 ? remaining / weight : 0});
  if (!open.empty()) {
    worst_residual_ = std::ranges::max(open, {}, &Monitor::residual)->residual;
  }
  return cost;
}

// The shortest run that can go on.
std::optional<Index> Stay::next_run() const {
  const std::span<InfiniteArnoldi> runs = run_.span().runs();
  const std::vector<ArnoldiFactors> &factors = run_.span().model.runs;
  std::optional<Index> next;
  for (Index i = 0; i < std::ssize(runs) && arnoldi_; ++i) {
    if (runs[i].block_size() > 0 && (!next || factors[i].steps() < factors[*next].steps())) {
      next = i;
    }
  }
  return next;
}

bool Stay::finished() const {
  const bool gmres = run_.options.extraction == Extraction::gmres;
  if (gmres ? !next_run() : run_.span().is_whole_space()) {
    return true;
  }
  return std::ranges::all_of(monitors_, &Monitor::met) &&
         (record_.rounds >= least_rounds_ || !next_run());
}

bool Stay::change_kind_of_step() {
  if (!arnoldi_ || run_.options.extraction == Extraction::gmres) {
    return false;
  }
  arnoldi_ = false;
  record_.checks.erase(record_.checks.begin(), record_.checks.end() - 1);
  return true;
}

double Stay::step(Index room, const Prices &prices) {
  const Options &options = run_.options;
  const auto rank = static_cast<double>(run_.span().basis.rank());
  Index count = 0;
  if (const std::optional<Index> run = next_run()) {
    count = std::min({run_.span().runs()[*run].block_size(), Run::widest_step, room});
    // Nothing can remove the inner errors from the gmres extraction later.
    const double fraction = options.extraction == Extraction::gmres ? 1e-5 : 0.1;
    run_.arnoldi_step(*run, count, probes_, relaxation_epsilon(options, fraction), false);
  } else {
    change_kind_of_step();
    count = residual_step(std::min(room, Run::widest_step));
  }
  const auto columns = static_cast<double>(std::max<Index>(count, 1));
  const double rounds =
      arnoldi_ && run_.span().runs().size() == 1 && record_.width <= Run::widest_step
          ? 1
          : columns / record_.width;
  double cost = prices.step(columns, rank);
  record_.rounds += rounds;
  record_.spent += cost;
  record_.round_price = cost / rounds;

  const auto open = static_cast<double>(std::ranges::count(monitors_, false, &Monitor::met));
  // Taking vectors into the model one at a time is an extra pass over the matrices and the basis.
  const double overhead = arnoldi_ ? prices.step(0, rank) / 8 : 0;
  if (count == 0 || finished() || look_is_due(record_, open * prices.fit(rank) + overhead)) {
    const double looking = look(prices);
    record_.spent += looking;
    cost += looking;
  }
  return cost;
}

// Solves with the residuals of the monitor that is worst off: for all its right-hand sides if they
// share a pass over the factors, and otherwise for the worst.
Index Stay::residual_step(Index room) {
  run_.update_model();
  Monitor &monitor = *std::ranges::max_element(
      monitors_, {}, [](const Monitor &each) { return each.met ? -1 : each.urgency; });
  const Fit result = [&] {
    const BlasThreads serial;
    return fit(monitor, true);
  }();
  const std::vector<Estimate> &residuals = result.accuracy.residuals;
  std::vector<Index> columns;
  for (Index j = 0; j < std::ssize(residuals); ++j) {
    if (residuals[j].total() > monitor.goal && residuals[j].curable(monitor.goal) &&
        all_finite(result.y.column(j))) {
      columns.push_back(j);
    }
  }
  std::ranges::stable_sort(columns, std::greater(), [&](Index j) { return residuals[j].total(); });
  columns.resize(std::min<Index>(std::ssize(columns), run_.inverse.exact() ? room : 1));
  monitor.urgency /= 30;
  if (columns.empty()) {
    return 0;
  }
  Combination sums = sums_of_residuals(run_.space.problem, result.y.rows(), std::ssize(columns));
  for (Index j = 0; j < sums.columns; ++j) {
    add_residual(sums, j, 1, monitor.values, result.y, columns[j]);
  }
  const Options &options = run_.options;
  const double tight = options.relaxation_ell * relaxation_epsilon(options);
  run_.residual_step(sums, INFGMRES_STEP_RESIDUAL,
                     options.relaxation == Relaxation::fixed ? tight : loose_tolerance);
  return sums.columns;
}

std::vector<Index> Stay::promising() const {
  std::vector<Index> positions;
  for (std::size_t i = 0; i < monitors_.size(); ++i) {
    const Index place = band_.position(monitors_[i].mu);
    const Index first =
        i > 0 && monitors_[i - 1].met ? band_.position(monitors_[i - 1].mu) + 1 : place;
    if (monitors_[i].met) {
      std::ranges::copy(band_.open_in({first, place}), std::back_inserter(positions));
    }
  }
  return positions;
}

double Stay::targets_met() const {
  double targets = 0;
  for (const Monitor &monitor : monitors_) {
    targets += monitor.met ? monitor.weight : 0;
  }
  return targets;
}

double Stay::share_gained() const {
  const double at_first = record_.checks.front().remaining;
  return at_first > 0 ? 1 - record_.checks.back().remaining / at_first : 1;
}

double Stay::targets_gained() const {
  double targets = 0;
  for (const Monitor &monitor : monitors_) {
    targets += monitor.weight * std::max(1 - monitor.excess / monitor.digits, 0.0);
  }
  return targets;
}

} // namespace infgmres
