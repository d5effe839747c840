#include "solver/solver.hpp"

#include "base/limits.hpp"
#include "sweep/survey.hpp"

namespace infgmres {

// Marks the solver as running, and drops its half-advanced sweep if the run fails.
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
      solver_.sweep_.reset();
    }
  }

private:
  Solver &solver_;
  int exceptions_ = std::uncaught_exceptions();
};

Solver::Solver(const Problem &problem, const Solver &settings)
    : run_(problem), progress_(settings.progress_) {
  run_.options = settings.run_.options;
  set_targets(settings.targets_);
  set_outputs(settings.run_.declared());
  set_inner_callback(settings.run_.inverse.callback());
}

void Solver::count_in(const Misfit &misfit) {
  standing_.residual = std::hypot(standing_.residual, misfit.residual);
  standing_.error = std::hypot(standing_.error, misfit.error);
}

void Solver::check_idle() const {
  if (busy_) {
    fail(INFGMRES_ERROR_STATE, "a callback must not change or run the solver that called it");
  }
}

void Solver::check_processes_agree(std::string_view call, Index steps) {
  Communicator &communicator = run_.space.machine.communicator;
  if (!communicator.distributed()) {
    return;
  }
  Fingerprint print = run_.space.problem.fingerprint();
  print << call << steps << center_changed_ << scale_changed_ << (sweep_ != nullptr)
        << output_count_ << run_.options.tolerance_given << (run_.inverse.center() != nullptr)
        << run_.inverse.has_callback();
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

void Solver::apply(std::string_view name, const Options &changed) {
  check_idle();
  run_.options = changed;
  run_.options.tolerance_given = changed.tolerance_given || name == "tolerance";
  if (name == "extraction") {
    run_.archive.forget_remembered();
  }
  center_changed_ = center_changed_ || name.starts_with("center");
  scale_changed_ = scale_changed_ || name == "scale";
  if (name == "inner" || name == "preconditioner" || name == "ordering" ||
      name == "max_inner_iterations") {
    run_.inverse.reset();
  }
  if (name != "max_steps" && name != "max_memory") {
    sweep_.reset();
  }
}

Readings Solver::readings() const {
  Readings readings{run_.options,
                    standing_,
                    std::ssize(run_.log.reported()),
                    run_.rank(),
                    run_.archive.pieces(),
                    run_.inverse.set_ups(),
                    run_.direct_solves,
                    run_.inverse.iterations(),
                    run_.space.machine.communicator.reductions(),
                    run_.bytes(),
                    run_.inverse.kind()};
  readings.error_tolerance = run_.options.error_bound();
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
  sweep_.reset();
}

void Solver::set_outputs(Outputs outputs) {
  check_idle();
  output_count_ = outputs.columns.columns();
  run_.declare(std::move(outputs));
  sweep_.reset();
}

void Solver::set_inner_callback(InnerCallback callback) {
  check_idle();
  run_.inverse.set_callback(callback);
  sweep_.reset();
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
    expansion = {run_.expansion()->center, run_.expansion()->scale};
  } else if (std::isnan(run_.options.scale) && !probes.empty()) {
    expansion = expansion_for(run_, expansion.center, probes);
  }
  if (!expansion.scale) {
    refuse_center(run_, expansion.center, probes,
                  "; set the option center, or let solve choose it");
  }
  if (run_.set_up(expansion.center) == Conditioning::singular) {
    fail(INFGMRES_ERROR_SINGULAR, "A(mu) is singular at the center ", expansion.center,
         "; set the option center, or let solve choose it");
  }
  run_.expand_for_iterate(expansion);
  center_changed_ = scale_changed_ = false;
}

double Solver::probe_residual(std::span<const Complex> probes) {
  run_.update_model();
  double worst = not_a_number;
  survey(run_, probes, [&](Index, const Accuracy &accuracy, std::optional<Index>) {
    worst = std::fmax(worst, accuracy.worst_residual());
  });
  return worst;
}

Outcome Solver::iterate(Index steps) {
  const Busy busy(*this);
  check_processes_agree("iterate", steps);
  if (steps < 0) {
    fail(INFGMRES_ERROR_ARGUMENT, "steps is ", steps, ", and must be at least 0");
  }
  const Index loads = run_.space.problem.loads();
  if (steps > limits::arnoldi_steps || steps * loads > limits::steps) {
    fail(INFGMRES_ERROR_LIMIT, "steps is ", steps, ", but an Arnoldi run has at most ",
         limits::arnoldi_steps, " steps and a call ", limits::steps);
  }
  sweep_.reset();
  const SmallVector probes = choose_probes(targets_.samples());
  run_.prepare(probes.empty() ? SmallVector{wanted_center()} : probes);
  try {
    open_for_iterate(probes);
    return arnoldi_steps(steps, probes);
  } catch (const MemoryRefusal &refusal) {
    return refusal.warning();
  }
}

Outcome Solver::arnoldi_steps(Index steps, std::span<const Complex> probes) {
  const Index loads = run_.space.problem.loads();
  Outcome outcome;
  for (Index step = 0; step < steps * loads; ++step) {
    const Index load = step % loads;
    if (!run_.expansion()->scale || run_.span().runs()[load].block_size() == 0) {
      continue;
    }
    run_.archive.forget_pieces_of_growing_span();
    run_.archive.forget_remembered();
    run_.span().settled_rank = -1;
    run_.arnoldi_step(load, 1, probes, relaxation_epsilon(run_.options),
                      run_.options.identity_shortcut);
    const InnerResult inner = run_.log.latest().inner;
    if (inner.reached > 1.01 * inner.allowed && outcome.status == INFGMRES_OK) {
      outcome = {INFGMRES_WARNING_INNER_TOLERANCE,
                 join("the inner solve of step ", run_.log.taken(), " reached ", inner.reached,
                      ", above its bound ", inner.allowed,
                      "; raise max_inner_iterations or relaxation_epsilon")};
    }
    standing_.residual = probe_residual(probes);
    standing_.error = not_a_number;
    if (Outcome stop = report_steps(); stop.status != INFGMRES_OK) {
      return stop;
    }
  }
  return outcome;
}

// gmres converges slowly at targets that are many scales away from its center.
bool Solver::has_outgrown_scale() {
  const std::optional<Expansion> &now = run_.expansion();
  return run_.options.extraction == Extraction::gmres && now && now->scale &&
         expansion_for(run_, now->center, targets_.samples()).scale.value_or(0) > 4 * *now->scale;
}

Outcome Solver::solve() {
  const Busy busy(*this);
  check_processes_agree("solve", 0);
  if (targets_.empty()) {
    fail(INFGMRES_ERROR_STATE, "solve needs targets: call infgmres_solver_set_targets first");
  }
  run_.prepare(choose_probes(targets_.samples()));
  if (!sweep_) {
    const bool restart =
        center_changed_ || scale_changed_ || !run_.expansion() || has_outgrown_scale();
    if (restart && run_.options.extraction == Extraction::gmres) {
      run_.archive.clear(); // its pieces were read from the runs that are about to end
    }
    sweep_ = std::make_unique<Sweep>(run_, targets_,
                                     restart ? std::optional(wanted_center()) : std::nullopt);
  }
  Outcome interruption;
  try {
    interruption = sweep_until_done();
  } catch (const MemoryRefusal &refusal) {
    interruption = refusal.warning();
  }
  Outcome outcome = sweep_->report(interruption, standing_);
  if (interruption.status == INFGMRES_OK) {
    sweep_.reset();
  }
  return outcome;
}

Outcome Solver::sweep_until_done() {
  Outcome stop = report_steps();
  while (stop.status == INFGMRES_OK && !sweep_->done()) {
    if (Outcome limit = check_limits(sweep_->steps_needed()); limit.status != INFGMRES_OK) {
      return limit;
    }
    const Index taken = run_.log.taken();
    sweep_->advance(run_.options.max_steps - taken);
    if (run_.log.taken() > taken) {
      center_changed_ = scale_changed_ = false;
      const double residual = standing_.residual;
      standing_ = sweep_->standing();
      standing_.residual = std::isnan(standing_.residual) ? residual : standing_.residual;
      stop = report_steps();
    }
  }
  return stop;
}

Outcome Solver::check_limits(Index steps_needed) {
  const Options &options = run_.options;
  if (steps_needed == 0) {
    return {};
  }
  if (run_.log.taken() + steps_needed > options.max_steps) {
    return {INFGMRES_WARNING_MAX_STEPS, join("solve stopped at max_steps = ", options.max_steps)};
  }
  if (options.max_memory == 0) {
    return {};
  }
  const Index needed = run_.bytes() + run_.bytes_of_a_step();
  const bool too_much =
      run_.space.machine.communicator.sum(needed > options.max_memory ? 1 : 0) > 0;
  return too_much ? MemoryRefusal{"another step", needed}.warning() : Outcome{};
}

Outcome Solver::report_steps() {
  while (run_.log.report_next(standing_.residual)) {
    const Index step = std::ssize(run_.log.reported());
    const bool stop = progress_.report != nullptr &&
                      progress_.report(progress_.context, step, standing_.residual) != 0;
    // Perhaps only one process has a callback, so all ask.
    if (run_.space.machine.communicator.sum(stop ? 1 : 0) > 0) {
      return {INFGMRES_WARNING_STOPPED,
              join("the progress callback stopped the run after step ", step)};
    }
  }
  return {};
}

Solution Solver::solution() const {
  if (!run_.started()) {
    fail(INFGMRES_ERROR_STATE, "there is no solution yet: call infgmres_solver_solve or "
                               "infgmres_solver_iterate first");
  }
  return run_.solution();
}

} // namespace infgmres
