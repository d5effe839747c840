// solve grows one basis until the residual of every target is below the tolerance.
//
// At a center with a factorization it takes Arnoldi steps, which match the Taylor series of x(mu)
// there. With an iterative inner solver it takes residual steps: they need far fewer digits from
// each inner solve, and leave no floor of inner errors. They also follow when Arnoldi steps stall.
// When progress slows, the center moves among the targets that are worst off. A target that stays
// behind gets a center of its own, and one that even this does not help is given up.
#include "sweep/sweep.hpp"

#include "sweep/report.hpp"

namespace infgmres {
namespace {

constexpr Index most_probes = 33;
constexpr Index window_per_load = 4;
constexpr Index most_confirmations = 16;

// Looser inner solves save few iterations and cost steps, which are basis vectors.
constexpr double loose_tolerance = 3e-2;

// A residual step that gains fewer digits at its own target is futile.
constexpr double least_gain = 0.03;
constexpr int most_futile_steps = 2;

} // namespace

SmallVector choose_probes(const Targets &targets) {
  const SmallVector samples = targets.samples();
  SmallVector probes;
  for (const Index position : spread(std::ssize(samples), most_probes)) {
    probes.push_back(samples[position]);
  }
  // In the complex plane, the outermost target need not be the first or the last.
  if (samples.size() > probes.size()) {
    probes.push_back(farthest_from(middle(samples), samples));
  }
  return probes;
}

Sweep::Sweep(Run &run, const Targets &targets, std::optional<Complex> start)
    : run_(run), probes_(choose_probes(targets)),
      watch_(targets, run.options.tolerance, run.approximation(), run.space().machine),
      centers_(run, watch_), start_(start), first_wish_(start ? *start : run.expansion()->center) {
  if (!start_ && run_.ready()) {
    arrive();
  }
}

bool Sweep::has_work() {
  if (watch_.monitors().empty()) {
    pace_.start_window();
  }
  while (!watch_.has_work()) {
    if (confirm()) {
      return false;
    }
  }
  return true;
}

// Forms the true residual at the worst target within the tolerance, and at more of them where
// rounding errors, which are only known roughly, could matter. If an estimate was too low, all are
// raised.
bool Sweep::confirm() {
  const double tolerance = run_.options.tolerance;
  const std::vector<Target> &targets = watch_.targets();
  std::vector<Index> passed;
  for (Index i = 0; i < std::ssize(targets); ++i) {
    if (targets[i].estimate.total() <= tolerance) {
      passed.push_back(i);
    }
  }
  const auto risk = [&](Index i) {
    return targets[i].estimate.misfit + 4 * targets[i].estimate.floor;
  };
  const Index count = std::min(most_confirmations, std::ssize(passed));
  std::ranges::partial_sort(passed, passed.begin() + count, std::greater(), risk);
  for (Index i = 0; i < count && (i == 0 || risk(passed[i]) > tolerance); ++i) {
    const Fit fit = watch_.fit_at(passed[i]);
    const std::vector<Estimate> &estimates = fit.result().estimates;
    const auto estimate = std::ranges::max_element(estimates, {}, &Estimate::total);
    const double residual = run_.true_residual(fit, estimate - estimates.begin());
    if (residual > tolerance) {
      run_.raise_caution(std::clamp(residual / estimate->total(), 1.2, 1e6));
      watch_.distrust();
      return false;
    }
  }
  return true;
}

void Sweep::advance() {
  if (searches_whole_space()) {
    give_up_all();
    return;
  }
  choose_center();
  if (watch_.monitors().empty() || !run_.ready()) {
    return;
  }
  try {
    const InnerKind kind = run_.inner().kind();
    step();
    reliable_ = run_.expansion();
    if (run_.inner().kind() != kind) {
      arrive(); // multigrid has given way to a factorization
    }
  } catch (const Error &error) {
    if (error.status() != INFGMRES_ERROR_INNER_SOLVER || !recover_from_inner_failure()) {
      throw;
    }
  }
}

bool Sweep::searches_whole_space() const {
  const Subspace &space = run_.space();
  return space.basis.rank() == space.problem.distribution().global_rows &&
         run_.options.extraction == Extraction::minres;
}

bool Sweep::may_move() const {
  const Options &options = run_.options;
  return options.extraction == Extraction::minres && !pinned_ &&
         (options.max_centers == 0 || std::ssize(run_.centers()) < options.max_centers);
}

void Sweep::choose_center() {
  if (focus_ && watch_.monitor_of(*focus_) == nullptr) {
    focus_.reset();
    pace_.start_window();
  }
  if (start_) {
    centers_.open_near(*start_, probes_);
    start_.reset();
    arrive();
  } else if (!run_.ready()) {
    if (run_.move_to(*run_.expansion()) == Conditioning::singular) {
      centers_.open_near(run_.expansion()->center, probes_, 1);
    }
    arrive();
  } else if (focus_) {
    return;
  } else if (pace_.stalled()) {
    handle_stall();
  } else if (may_move() &&
             pace_.worth_moving(watch_.remaining(),
                                set_up_in_steps(run_, std::ssize(watch_.targets())))) {
    relocate(watch_.most_urgent().target);
  }
}

void Sweep::handle_stall() {
  if (arnoldi_ && run_.options.extraction == Extraction::minres) {
    arnoldi_ = false;
    pace_.start_window();
  } else if (may_move()) {
    relocate(watch_.most_urgent().target);
  } else {
    give_up_all();
  }
}

void Sweep::relocate(Index target) {
  const bool alone =
      ++watch_.target(target).centers > 2 || centers_.neighborhood(target).size() == 1;
  if (!alone) {
    centers_.open_for(target);
    arrive();
  } else if (centers_.open_on(target)) {
    arrive();
    focus_ = target;
    watch_.target(target).futile_steps = 0;
  } else {
    check_not_singular_everywhere();
  }
}

void Sweep::arrive() {
  run_.balance_runs();
  pace_ = Pace(window_per_load * run_.space().problem.loads());
  const Options &options = run_.options;
  arnoldi_ = run_.inner().exact() || options.relaxation == Relaxation::fixed ||
             options.extraction == Extraction::gmres;
  focus_.reset();
}

void Sweep::step() {
  const Monitor &monitor = focus_ ? *watch_.monitor_of(*focus_) : watch_.most_urgent();
  const std::optional<Index> load = arnoldi_ && !focus_ ? next_load(monitor) : std::nullopt;
  const Options &options = run_.options;
  const bool gmres = options.extraction == Extraction::gmres;
  if (!load) {
    gmres ? give_up(monitor.target) : residual_step(monitor);
    return;
  }
  // Nothing can remove the inner errors from the gmres extraction later.
  run_.arnoldi_step(*load, probes_,
                    gmres ? relaxation_epsilon(options, 1e-5) : relaxation_epsilon(options), false);
  pace_.record(watch_.update());
}

// Of the loads that make up the monitor's right-hand side, the one whose run is shortest.
std::optional<Index> Sweep::next_load(const Monitor &monitor) {
  const Problem &problem = run_.space().problem;
  const std::vector<ArnoldiFactors> &runs = run_.approximation().runs;
  std::optional<Index> next;
  for (Index load = monitor.column; load < problem.loads(); load += problem.columns()) {
    if (run_.can_extend(load) && (!next || runs[load].steps() < runs[*next].steps())) {
      next = load;
    }
  }
  return next;
}

void Sweep::residual_step(const Monitor &monitor) {
  const Index index = monitor.target;
  const Options &options = run_.options;
  const double tight = options.relaxation_ell * relaxation_epsilon(options);
  run_.residual_step(monitor.fit, monitor.column,
                     options.relaxation == Relaxation::fixed ? tight : loose_tolerance);
  pace_.record(watch_.update());

  const Monitor *after = watch_.monitor_of(index);
  if (after == nullptr) {
    return;
  }
  Target &target = watch_.target(index);
  target.futile_steps = after->gain < least_gain ? target.futile_steps + 1 : 0;
  const Estimate estimate = after->fit.result().estimates[after->column];
  if (target.futile_steps >= most_futile_steps &&
      (focus_ || estimate.misfit < 10 * estimate.floor)) {
    give_up(index);
  }
}

void Sweep::give_up_all() {
  while (!watch_.monitors().empty()) {
    give_up(watch_.monitors().front().target);
  }
}

void Sweep::give_up(Index target) {
  const Estimate estimate = watch_.target(target).estimate;
  const bool own_center = focus_ == target && run_.inner().exact();
  const bool rounding =
      searches_whole_space() || own_center || estimate.misfit < 100 * estimate.floor;
  watch_.give_up(target, rounding ? Verdict::rounding_floor : Verdict::stalled);
  check_not_singular_everywhere();
}

// Goes back to a center where the inner solver worked, or else tries another first center, since an
// iteration cannot tell that it was given a singular matrix.
bool Sweep::recover_from_inner_failure() {
  if (reliable_ && reliable_->center != run_.expansion()->center) {
    if (focus_) {
      watch_.give_up(*focus_, Verdict::stalled);
    }
    pinned_ = !focus_;
    run_.move_to(*reliable_);
  } else if (inner_failures_++ == 0) {
    reliable_.reset();
    centers_.open_near(first_wish_, probes_, 2);
  } else {
    return false;
  }
  arrive();
  return true;
}

void Sweep::check_not_singular_everywhere() const {
  if (centers_.always_singular() && std::ranges::all_of(watch_.targets(), looks_singular)) {
    fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular to working precision at every center that was "
                                  "tried; is a boundary condition missing?");
  }
}

Outcome Sweep::report(const Outcome &interruption) {
  watch_.check_all();
  if (interruption.status == INFGMRES_OK) {
    check_not_singular_everywhere();
  }
  Outcome outcome = describe(watch_.targets(), run_.options.tolerance, interruption);
  if (outcome.status == INFGMRES_WARNING_COEFFICIENT) {
    const std::vector<Target> &targets = watch_.targets();
    const Fit fit = watch_.fit_at(std::ranges::find(targets, Verdict::undefined, &Target::verdict) -
                                  targets.begin());
    outcome.message +=
        join("; the coefficient is \"",
             run_.approximation().formulas.first_not_finite(fit.coefficients()), "\"");
  }
  return outcome;
}

} // namespace infgmres
