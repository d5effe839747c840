// A solver's settings, its counters and its solution.
#include "solver/solver.hpp"

#include "adjoint/adjoint.hpp"
#include "base/limits.hpp"
#include "sweep/centers.hpp"

namespace infgmres {

Solver::Solver(const Problem &problem, const Solver &settings, std::shared_ptr<Machine> machine)
    : builder_(problem, std::move(machine)), progress_(settings.progress_) {
  builder_.options = settings.builder_.options;
  set_targets(settings.targets_);
  set_outputs(settings.builder_.declared());
  set_inner_callback(settings.builder_.inverse.callback());
  set_transposed_inner_callback(settings.adjoint_.inner);
}

std::unique_ptr<Solver> Solver::successor(const Problem &problem) {
  check_idle();
  auto next = std::make_unique<Solver>(problem, *this, builder_.space.shared_machine);
  if (!problem.has_black_box()) {
    next->builder_.inverse.inherit_analysis(builder_.inverse);
  }
  if (checkpoint_) {
    next->checkpoint_.emplace(checkpoint_->path());
  }
  return next;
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

void Solver::apply(std::string_view name, const Options &changed) {
  check_idle();
  builder_.options = changed;
  builder_.options.tolerance_given = changed.tolerance_given || name == "tolerance";
  if (name == "extraction") {
    builder_.archive.forget_remembered();
  }
  center_changed_ = center_changed_ || name.starts_with("center");
  scale_changed_ = scale_changed_ || name == "scale";
  if (name == "inner" || name == "preconditioner" || name == "ordering" ||
      name == "max_inner_iterations") {
    builder_.inverse.reset();
    adjoint_.outdate();
  }
  if (name == "extraction" || name.starts_with("center") || name == "scale") {
    adjoint_.outdate();
  }
  if (name != "max_steps" && name != "max_memory") {
    sweep_.reset();
  }
}

Readings Solver::readings() const {
  const Builder *other = adjoint_.builder();
  Readings readings{builder_.options,
                    standing_,
                    std::ssize(builder_.log.reported()),
                    builder_.rank() + (other != nullptr ? other->rank() : 0),
                    builder_.archive.pieces() + (other != nullptr ? other->archive.pieces() : 0),
                    builder_.inverse.set_ups(),
                    builder_.log.direct_solves(),
                    builder_.inverse.iterations() +
                        (other != nullptr ? other->inverse.iterations() : 0),
                    builder_.space.machine.communicator.reductions(),
                    bytes(),
                    swept().inverse.kind(),
                    builder_.log.main_reason(),
                    note_.c_str()};
  readings.error_tolerance = builder_.options.error_bound();
  const std::optional<Expansion> &expansion = swept().expansion();
  const Complex center = wanted_center(swept());
  readings.center = center.real();
  readings.center_imag = center.imag();
  if (std::isnan(readings.scale) || (expansion && !scale_changed_)) {
    readings.scale = expansion ? expansion->scale.value_or(1) : 1;
  }
  readings.relaxation_epsilon = relaxation_epsilon(builder_.options);
  if (training_) {
    static_cast<Standing &>(readings) = training_->standing;
    readings.steps = training_->steps;
    readings.rank = training_->rank;
    readings.factorizations = training_->factorizations;
  }
  return readings;
}

Index Solver::bytes() const {
  return builder_.bytes() + (adjoint_.builder() != nullptr ? adjoint_.builder()->bytes() : 0);
}

void Solver::set_targets(Targets targets) {
  check_idle();
  if (std::ssize(targets.points) > limits::values_of_mu ||
      std::ssize(targets.intervals) > limits::intervals) {
    fail(INFGMRES_ERROR_LIMIT, "a solver has at most ", limits::values_of_mu, " targets and ",
         limits::intervals, " intervals");
  }
  first_center_.reset();
  targets_ = std::move(targets);
  builder_.archive.vanishing().clear(); // an output that was zero may not be at these
  if (adjoint_.builder() != nullptr) {
    adjoint_.builder()->archive.vanishing().clear();
  }
  sweep_.reset();
}

void Solver::set_outputs(Outputs outputs) {
  check_idle();
  builder_.declare(std::move(outputs));
  adjoint_.outdate();
  sweep_.reset();
}

void Solver::set_inner_callback(InnerCallback callback) {
  check_idle();
  builder_.inverse.set_callback(callback);
  adjoint_.outdate();
  sweep_.reset();
}

void Solver::set_transposed_inner_callback(InnerCallback callback) {
  check_idle();
  adjoint_.inner = callback;
  adjoint_.outdate();
  sweep_.reset();
}

void Solver::set_progress_callback(ProgressCallback callback) {
  check_idle();
  progress_ = callback;
}

void Solver::set_checkpoint(std::optional<std::string> path) {
  check_idle();
  if (path && path->empty()) {
    fail(INFGMRES_ERROR_ARGUMENT, "the path of the checkpoint is empty");
  }
  if (path && builder_.space.machine.communicator.distributed()) {
    fail(INFGMRES_ERROR_STATE, "a distributed problem has no checkpoints: sweep it in bands, save "
                               "each, and join them");
  }
  checkpoint_ = path ? std::optional(Checkpoint(std::move(*path))) : std::nullopt;
  sweep_.reset();
}

Complex Solver::first_center() const {
  if (first_center_) {
    return *first_center_;
  }
  return targets_.empty() ? 0 : middle(targets_.samples());
}

Complex Solver::wanted_center(const Builder &side) const {
  // The adjoint starts where the factors are.
  const std::optional<Expansion> &expansion =
      side.expansion() ? side.expansion() : builder_.expansion();
  return expansion && !center_changed_
             ? expansion->center
             : requested_center(builder_.options).value_or(first_center());
}

Solution Solver::solution() const {
  if (!swept().started()) {
    fail(INFGMRES_ERROR_STATE, "there is no solution yet: call infgmres_solver_solve or "
                               "infgmres_solver_iterate first");
  }
  const Solution x = swept_solution(&Builder::solution);
  return builder_.options.keep == Scope::outputs ? x.declared_outputs() : x;
}

Solution Solver::swept_solution(Solution (Builder::*take)() const) const {
  const auto of = [&](const Builder &side) {
    Solution solution = (side.*take)();
    solution.amend(
        [id = problem_id(side), transposed = course_ == Course::outputs](Solution &each) {
          each.problem_id = id;
          each.view.transposed = transposed;
        });
    return solution;
  };
  Solution x = of(swept());
  if (course_ == Course::both && !x.outputs) {
    if (!adjoint_columns_.empty()) {
      attach_adjoint(x, adjoint_columns_, builder_.space.problem);
    } else if (adjoint_.builder()->started()) {
      attach_adjoint(x, of(*adjoint_.builder()), builder_.space.problem);
    }
  }
  return x;
}

} // namespace infgmres
