// How a solver runs its sweeps, within its limits.
#include "base/limits.hpp"
#include "paper/gmres_driver.hpp"
#include "paper/iterate.hpp"
#include "solver/solver.hpp"
#include "sweep/report.hpp"
#include "sweep/sweep.hpp"

namespace infgmres {

// Marks the solver as running, and drops its half-advanced sweep if the run fails.
class Solver::Busy {
public:
  explicit Busy(Solver &solver) : solver_(solver) {
    solver_.check_idle();
    solver_.busy_ = true;
    solver_.training_.reset();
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

void Solver::check_processes_agree(std::string_view call, Index steps) {
  Communicator &communicator = builder_.space.machine.communicator;
  if (!communicator.distributed()) {
    return;
  }
  Fingerprint print = builder_.space.problem.fingerprint();
  print << call << steps << center_changed_ << scale_changed_ << (sweep_ != nullptr)
        << builder_.declared().columns.columns() << builder_.options.tolerance_given
        << (builder_.inverse.center() != nullptr) << builder_.inverse.has_callback();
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

void Solver::write_checkpoint() {
  if (checkpoint_) {
    checkpoint_->write([&] { return swept_solution(&Builder::known_solution); },
                       builder_.log.taken(), standing_.targets_done);
  }
}

Outcome Solver::iterate(Index steps) {
  const Busy busy(*this);
  check_processes_agree("iterate", steps);
  if (steps < 0) {
    fail(INFGMRES_ERROR_ARGUMENT, "steps is ", steps, ", and must be at least 0");
  }
  const Index loads = builder_.space.problem.loads();
  if (steps > limits::arnoldi_steps || steps * loads > limits::steps) {
    fail(INFGMRES_ERROR_LIMIT, "steps is ", steps, ", but an Arnoldi run has at most ",
         limits::arnoldi_steps, " steps and a call ", limits::steps);
  }
  sweep_.reset();
  course_ = Course::forward;
  adjoint_.close();
  const SmallVector probes = choose_probes(targets_.samples());
  builder_.prepare(probes.empty() ? SmallVector{wanted_center(builder_)} : probes);
  try {
    const std::optional<Expansion> &now = builder_.expansion();
    const double scale = builder_.options.scale;
    open_for_iterate(builder_, wanted_center(builder_),
                     now && !center_changed_ && !scale_changed_ ? now->scale
                     : std::isnan(scale)                        ? std::nullopt
                                                                : std::optional(scale),
                     probes);
    center_changed_ = scale_changed_ = false;
    return take_printed_steps(builder_, steps, probes, [&](double residual) {
      standing_.residual = residual;
      standing_.error = not_a_number;
      return report_steps();
    });
  } catch (const MemoryRefusal &refusal) {
    return refusal.warning();
  }
}

// gmres converges slowly at targets that are many scales away from its center.
bool Solver::has_outgrown_scale(Builder &side, const Targets &targets) {
  const std::optional<Expansion> &now = side.expansion();
  return side.options.extraction == Extraction::gmres && now && now->scale &&
         expansion_for(side, now->center, targets.samples()).scale.value_or(0) > 4 * *now->scale;
}

void Solver::begin_sweep(Builder &side, const Targets &targets) {
  sweep_.reset();
  if (&side != &builder_) {
    side.inverse.share_factors_of(builder_.inverse);
    builder_.inverse.forget_center();
  }
  const bool gmres = side.options.extraction == Extraction::gmres;
  const SmallVector probes = choose_probes(targets.samples());
  if (!gmres && !side.options.one_basis) {
    side.follow(probes);
  }
  side.prepare(probes);
  const bool restored =
      checkpoint_ && checkpoint_->restore(side, &side != &builder_ && course_ == Course::both);
  const bool restart =
      center_changed_ || scale_changed_ || !side.expansion() || has_outgrown_scale(side, targets);
  // After a checkpoint, the first center belongs among the targets that are left.
  const std::optional<Complex> start =
      restart && (!restored || center_changed_) ? std::optional(wanted_center(side)) : std::nullopt;
  if (gmres && restart) {
    side.archive.clear(); // its pieces were read from the runs that are about to end
  }
  if (gmres && side.options.direct != Direct::always) {
    sweep_ = std::make_unique<GmresDriver>(side, targets, start);
  } else {
    sweep_ = std::make_unique<Sweep>(side, targets, start);
  }
  sweeping_ = &side;
}

void Solver::check_ready() {
  check_processes_agree("solve", 0);
  if (targets_.empty()) {
    fail(INFGMRES_ERROR_STATE, "solve needs targets: call infgmres_solver_set_targets first");
  }
  first_center_ = first_center();
  const Options &options = builder_.options;
  if ((options.goal == Scope::outputs || options.adjoint) &&
      builder_.declared().columns.columns() == 0) {
    fail(INFGMRES_ERROR_STATE,
         options.adjoint ? "adjoint is 1, but there are no outputs"
                         : "goal is outputs, but there are none",
         ": call infgmres_solver_set_outputs first");
  }
}

// It leaves sweep_ in place exactly if that was interrupted.
Outcome Solver::sweep(Builder &side, const Targets &targets) {
  if (!sweep_ || sweeping_ != &side) {
    begin_sweep(side, targets);
  }
  Outcome interruption;
  try {
    interruption = sweep_until_done();
  } catch (const MemoryRefusal &refusal) {
    interruption = refusal.warning();
  } catch (const Error &) {
    write_checkpoint();
    throw;
  }
  Outcome outcome = sweep_->report(interruption, standing_);
  write_checkpoint();
  note_ = describe_direct_solves(builder_.log, standing_.costly_noise);
  if (checkpoint_ && !checkpoint_->failure().empty()) {
    note_ += join(note_.empty() ? "" : "; ", checkpoint_->failure());
  }
  if (interruption.status == INFGMRES_OK) {
    sweep_.reset();
  }
  return outcome;
}

Outcome Solver::solve() {
  const Busy busy(*this);
  check_ready();
  const bool amid_adjoint = sweep_ && sweeping_ != &builder_ && course_ == Course::both;
  if (!amid_adjoint) {
    if (sweeping_ != &builder_) {
      sweep_.reset();
    }
    course_ = Course::forward;
    if (!builder_.options.adjoint) {
      adjoint_.close();
    }
    of_x_ = {sweep(builder_, targets_), standing_};
    if (sweep_ || !builder_.options.adjoint) {
      return of_x_.first;
    }
    adjoint_columns_ = adjoint_.loads_that_are_outputs();
    if (!adjoint_columns_.empty()) {
      adjoint_.close();
      course_ = Course::both;
      return of_x_.first;
    }
  }
  Builder &side = adjoint_.open(AdjointSide::Purpose::whole);
  course_ = Course::both;
  Outcome outcome = sweep(side, targets_);
  standing_.residual = std::max(standing_.residual, of_x_.second.residual);
  standing_.error = std::max(standing_.error, of_x_.second.error);
  if (outcome.status == INFGMRES_OK) {
    return of_x_.first;
  }
  const bool both = of_x_.first.status != INFGMRES_OK;
  return {both && !sweep_ ? of_x_.first.status : outcome.status,
          join(both ? of_x_.first.message + "; " : "", "in the adjoint, ", outcome.message)};
}

std::pair<Family, Outcome> Solver::solve_family(std::vector<Parameter> list) {
  const Busy busy(*this);
  const Problem &problem = builder_.space.problem;
  if (!problem.assembled() || builder_.inverse.has_callback()) {
    fail(INFGMRES_ERROR_STATE, "parameters need terms that are matrices, and no inner callback");
  }
  if (builder_.options.adjoint) {
    fail(INFGMRES_ERROR_STATE, "a family has no adjoint: set adjoint to 0");
  }
  if (builder_.options.derivative) {
    fail(INFGMRES_ERROR_STATE, "a family holds no derivative to a tolerance: set derivative to 0");
  }
  if (checkpoint_) {
    fail(INFGMRES_ERROR_STATE, "a run with parameters has no checkpoint");
  }
  check_ready();
  const auto report = [&](const TrainingState &state) {
    training_ = state;
    return progress_.report != nullptr &&
           progress_.report(progress_.context, state.steps, state.standing.residual) != 0;
  };
  return train_family(problem, {std::move(list), problem.formulas()}, builder_.options, targets_,
                      builder_.declared(), report);
}

Outcome Solver::solve_from_outputs() {
  const Busy busy(*this);
  check_ready();
  Builder &side = adjoint_.open(AdjointSide::Purpose::outputs);
  course_ = Course::outputs;
  return sweep(side, targets_);
}

std::pair<Solution, Outcome> Solver::solve_adjoint(const Targets &targets, double error_tolerance) {
  const Busy busy(*this);
  check_ready();
  sweep_.reset();
  course_ = Course::forward;
  Builder &side = adjoint_.open(AdjointSide::Purpose::whole);
  side.options.error_tolerance = error_tolerance;
  Outcome outcome = sweep(side, targets);
  sweep_.reset();
  return {side.solution(), std::move(outcome)};
}

Outcome Solver::sweep_until_done() {
  Outcome stop = report_steps();
  while (stop.status == INFGMRES_OK && !sweep_->done()) {
    if (Outcome limit = check_limits(sweep_->steps_needed()); limit.status != INFGMRES_OK) {
      return limit;
    }
    const Index taken = builder_.log.taken();
    sweep_->advance(builder_.options.max_steps - taken);
    if (sweeping_ != &builder_) {
      builder_.count_in(*sweeping_);
    }
    if (builder_.log.taken() > taken) {
      center_changed_ = scale_changed_ = false;
      const double residual = standing_.residual;
      standing_ = sweep_->standing();
      standing_.residual = std::isnan(standing_.residual) ? residual : standing_.residual;
      if (checkpoint_ && checkpoint_->is_due(standing_.targets_done)) {
        write_checkpoint();
      }
      stop = report_steps();
    }
  }
  return stop;
}

Outcome Solver::check_limits(Index steps_needed) {
  const Options &options = builder_.options;
  if (steps_needed == 0) {
    return {};
  }
  if (builder_.log.taken() + steps_needed > options.max_steps) {
    return {INFGMRES_WARNING_MAX_STEPS, join("solve stopped at max_steps = ", options.max_steps)};
  }
  if (options.max_memory == 0) {
    return {};
  }
  const Index needed = bytes() + sweeping_->bytes_of_a_step();
  const bool too_much =
      builder_.space.machine.communicator.sum(needed > options.max_memory ? 1 : 0) > 0;
  return too_much ? MemoryRefusal{"another step", needed}.warning() : Outcome{};
}

Outcome Solver::report_steps() {
  while (builder_.log.report_next(standing_.residual)) {
    const Index step = std::ssize(builder_.log.reported());
    const bool stop = progress_.report != nullptr &&
                      progress_.report(progress_.context, step, standing_.residual) != 0;
    // Perhaps only one process has a callback, so all ask.
    if (builder_.space.machine.communicator.sum(stop ? 1 : 0) > 0) {
      return {INFGMRES_WARNING_STOPPED,
              join("the progress callback stopped the run after step ", step)};
    }
  }
  return {};
}

bool Solver::asks_to_stop() {
  const Busy busy(*this);
  return progress_.report != nullptr &&
         progress_.report(progress_.context, std::ssize(builder_.log.reported()),
                          standing_.residual) != 0;
}

} // namespace infgmres
