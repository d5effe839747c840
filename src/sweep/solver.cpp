#include "sweep/solver.hpp"

#include "base/limits.hpp"

namespace infgmres {

// Marks the solver as running, and drops its half-updated checks if the run fails.
class Solver::Busy {
public:
  explicit Busy(Solver &solver) : solver_(solver) {
    solver_.check_idle();
    solver_.busy_ = true;
  }
  Busy(const Busy &) = delete;
  Busy &operator=(const Busy &) = delete;
  ~Busy() {
    solver_.busy_ = false;
    if (std::uncaught_exceptions() > exceptions_) {
      solver_.forget_checks();
    }
  }

private:
  Solver &solver_;
  int exceptions_ = std::uncaught_exceptions();
};

void Solver::check_idle() const {
  if (busy_) {
    fail(INFGMRES_ERROR_STATE, "a callback must not change or run the solver that called it");
  }
}

void Solver::check_processes_agree(std::string_view call, Index steps) {
  Communicator &communicator = run_.space().machine.communicator;
  if (!communicator.distributed()) {
    return;
  }
  Fingerprint print = run_.space().problem.fingerprint();
  print << call << steps << center_changed_ << scale_changed_ << (sweep_ != nullptr)
        << probe_fits_.empty() << run_.ready() << run_.inner().has_callback();
  for (const Complex mu : targets_.points) {
    print << mu;
  }
  for (const Interval &interval : targets_.intervals) {
    print << interval.from << interval.to;
  }
  Readings shared = readings();
  shared.threads = 0;
  for (const Setting &setting : settings()) {
    print << (setting.access.set != nullptr ? setting.access.get(shared) : 0);
  }
  communicator.require_same(print, "the calls, targets, options or terms");
}

void Solver::forget_checks() {
  sweep_.reset();
  probe_fits_.clear();
}

void Solver::apply(std::string_view name, const Options &changed) {
  check_idle();
  run_.options = changed;
  center_changed_ = center_changed_ || name.starts_with("center");
  scale_changed_ = scale_changed_ || name == "scale";
  if (name == "inner" || name == "preconditioner" || name == "ordering" ||
      name == "max_inner_iterations") {
    run_.inner().reset();
  }
  if (name != "max_steps" && name != "max_memory") {
    forget_checks();
  }
}

Readings Solver::readings() const {
  Readings readings{run_.options,
                    std::ssize(run_.history()),
                    run_.space().basis.rank(),
                    run_.inner().set_ups(),
                    run_.inner_iterations(),
                    run_.space().machine.communicator.reductions(),
                    run_.bytes(),
                    residual_,
                    run_.inner().kind()};
  const std::optional<Expansion> &expansion = run_.expansion();
  const Complex center = wanted_center();
  readings.center = center.real();
  readings.center_imag = center.imag();
  if (std::isnan(readings.scale) || (expansion && !scale_changed_)) {
    readings.scale = expansion ? expansion->scale.value_or(1) : 1;
  }
  readings.relaxation_epsilon = relaxation_epsilon(run_.options);
  return readings;
}

void Solver::set_targets(Targets targets) {
  check_idle();
  if (std::ssize(targets.points) > limits::values_of_mu ||
      std::ssize(targets.intervals) > limits::intervals) {
    fail(INFGMRES_ERROR_LIMIT, "a solver has at most ", limits::values_of_mu, " targets and ",
         limits::intervals, " intervals");
  }
  first_center_ = targets.empty() ? 0 : middle(targets.samples());
  targets_ = std::move(targets);
  forget_checks();
}

void Solver::set_inner_callback(InnerCallback callback) {
  check_idle();
  run_.inner().set_callback(callback);
  forget_checks();
}

void Solver::set_progress_callback(ProgressCallback callback) {
  check_idle();
  progress_ = callback;
}

Complex Solver::wanted_center() const {
  const std::optional<Expansion> &expansion = run_.expansion();
  return expansion && !center_changed_ ? expansion->center
                                       : requested_center(run_.options).value_or(first_center_);
}

// Unlike solve, it takes the center as given.
void Solver::open_for_iterate(std::span<const Complex> probes) {
  Expansion expansion{wanted_center(), std::isnan(run_.options.scale) ? 1 : run_.options.scale};
  if (run_.expansion() && !center_changed_ && !scale_changed_) {
    expansion = *run_.expansion();
  } else if (std::isnan(run_.options.scale) && !probes.empty()) {
    expansion = expansion_for(run_, expansion.center, probes);
  }
  if (!expansion.scale) {
    refuse_center(run_, expansion.center, probes,
                  "; set the option center, or let solve choose it");
  }
  if (run_.move_to(expansion) == Conditioning::singular) {
    fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular at the center ", expansion.center,
         "; set the option center, or let solve choose it");
  }
  center_changed_ = scale_changed_ = false;
}

double Solver::probe_residual(std::span<const Complex> probes) {
  if (probe_fits_.empty()) {
    std::vector<Coefficients> values =
        run_.approximation().formulas.at(probes, run_.space().machine.communicator);
    for (std::size_t i = 0; i < probes.size(); ++i) {
      probe_fits_.emplace_back(probes[i], std::move(values[i]));
    }
  }
  double worst = not_a_number;
  for (Fit &fit : probe_fits_) {
    worst = std::fmax(worst, fit.update(run_.approximation()).worst_residual());
  }
  return worst;
}

Outcome Solver::iterate(Index steps) {
  const Busy busy(*this);
  check_processes_agree("iterate", steps);
  if (steps < 0) {
    fail(INFGMRES_ERROR_ARGUMENT, "steps is ", steps, ", and must be at least 0");
  }
  const Index loads = run_.space().problem.loads();
  if (steps > limits::arnoldi_steps || steps * loads > limits::steps - std::ssize(run_.history())) {
    fail(INFGMRES_ERROR_LIMIT, "steps is ", steps, ", but an Arnoldi run has at most ",
         limits::arnoldi_steps, " steps and a solver ", limits::steps);
  }
  sweep_.reset();
  const SmallVector probes = choose_probes(targets_);
  run_.prepare(probes.empty() ? SmallVector{wanted_center()} : probes);
  try {
    open_for_iterate(probes);
    return arnoldi_steps(steps, probes);
  } catch (const MemoryRefusal &refusal) {
    return refusal.warning();
  }
}

Outcome Solver::arnoldi_steps(Index steps, std::span<const Complex> probes) {
  const Index loads = run_.space().problem.loads();
  Outcome outcome;
  for (Index step = 0; step < steps * loads; ++step) {
    const Index load = step % loads;
    if (!run_.can_extend(load)) {
      continue;
    }
    run_.arnoldi_step(load, probes, relaxation_epsilon(run_.options),
                      run_.options.identity_shortcut);
    const InnerResult inner = run_.history().back().inner;
    if (inner.reached > 1.01 * inner.allowed && outcome.status == INFGMRES_OK) {
      outcome = {INFGMRES_WARNING_INNER_TOLERANCE,
                 join("the inner solve of step ", run_.history().size(), " reached ", inner.reached,
                      ", above its bound ", inner.allowed)};
    }
    if (Outcome stop = report_progress(probe_residual(probes)); stop.status != INFGMRES_OK) {
      return stop;
    }
  }
  return outcome;
}

Outcome Solver::solve() {
  const Busy busy(*this);
  check_processes_agree("solve", 0);
  if (targets_.empty()) {
    fail(INFGMRES_ERROR_STATE, "solve needs targets: call infgmres_solver_set_targets first");
  }
  run_.prepare(choose_probes(targets_));
  if (!sweep_) {
    const bool restart = center_changed_ || scale_changed_ || !run_.expansion();
    sweep_ = std::make_unique<Sweep>(run_, targets_,
                                     restart ? std::optional(wanted_center()) : std::nullopt);
  }
  Outcome interruption;
  try {
    interruption = sweep_until_done();
  } catch (const MemoryRefusal &refusal) {
    interruption = refusal.warning();
  }
  Outcome outcome = sweep_->report(interruption);
  residual_ = sweep_->watch().worst_residual();
  if (interruption.status == INFGMRES_OK) {
    sweep_.reset();
  }
  return outcome;
}

Outcome Solver::sweep_until_done() {
  while (sweep_->has_work()) {
    if (Outcome limit = check_limits(); limit.status != INFGMRES_OK) {
      return limit;
    }
    const std::size_t steps = run_.history().size();
    sweep_->advance();
    center_changed_ = scale_changed_ = false;
    if (run_.history().size() > steps) {
      if (Outcome stop = report_progress(sweep_->watch().worst_residual());
          stop.status != INFGMRES_OK) {
        return stop;
      }
    }
  }
  return {};
}

Outcome Solver::check_limits() {
  const Options &options = run_.options;
  if (std::ssize(run_.history()) >= options.max_steps) {
    return {INFGMRES_WARNING_MAX_STEPS, join("solve stopped at max_steps = ", options.max_steps)};
  }
  if (options.max_memory == 0) {
    return {};
  }
  const Index needed = run_.bytes() + run_.bytes_of_a_step();
  const bool too_much =
      run_.space().machine.communicator.sum(needed > options.max_memory ? 1 : 0) > 0;
  return too_much ? MemoryRefusal{"another step", needed}.warning() : Outcome{};
}

Outcome Solver::report_progress(double residual) {
  residual_ = residual;
  run_.note_residual(residual);
  const Index step = std::ssize(run_.history());
  const bool stop =
      progress_.report != nullptr && progress_.report(progress_.context, step, residual) != 0;
  // Perhaps only one process has a callback, so all ask.
  if (run_.space().machine.communicator.sum(stop ? 1 : 0) > 0) {
    return {INFGMRES_WARNING_STOPPED,
            join("the progress callback stopped the run after step ", step)};
  }
  return {};
}

Solution Solver::solution() const {
  if (!run_.started()) {
    fail(INFGMRES_ERROR_STATE, "there is no solution yet: call infgmres_solver_solve or "
                               "infgmres_solver_iterate first");
  }
  auto approximation = std::make_shared<Approximation>(run_.approximation());
  approximation->extraction = run_.options.extraction;
  const Subspace &space = run_.space();
  Solution solution;
  solution.basis = space.basis.matrix().first_columns(approximation->model.rank());
  solution.approximation = std::move(approximation);
  solution.distribution = space.problem.distribution();
  solution.tolerance = run_.options.tolerance;
  solution.complex_data = space.problem.complex();
  solution.threads = run_.threads();
  return solution;
}

} // namespace infgmres
