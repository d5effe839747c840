// Each round sweeps the small problem at a new design, and where that misses the goal, solves with
// the worst residuals. The factors are mostly those of the middle design, and so are an inexact
// inner solver for the others. The latest vectors are the error vectors.
#include "family/training.hpp"

#include "family/centers.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/sketch.hpp"
#include "sweep/blind_spot.hpp"
#include "sweep/sharp_modes.hpp"

namespace infgmres {
namespace {

// Beyond this, a design costs about what a sweep does.
constexpr Index most_vectors = 2000;
// Steps are taken until the estimates are this far below their bounds.
constexpr double training_margin = 3;
constexpr double share_of_error_vectors = 0.12;
constexpr Index least_error_vectors = 4;
constexpr Index most_targets_in_a_round = 1000;
constexpr Index points_of_an_interval = 200;
constexpr double loose_solve = 1e-2;
constexpr Index most_columns_audited = 8;
constexpr Index most_cures = 40;

SmallVector points_of(Targets targets) {
  for (const Interval &interval : targets.intervals) {
    for (Index i = 1; i < points_of_an_interval; ++i) {
      targets.points.push_back(interval.at(static_cast<double>(i) / points_of_an_interval));
    }
  }
  return targets.samples();
}

class Trainer {
public:
  Trainer(const Problem &problem, const Parameters &parameters, const Options &options,
          const Targets &targets, const Outputs &outputs);

  Outcome run(const TrainingReport &report);
  [[nodiscard]] Family family();

private:
  [[nodiscard]] Piece piece() const;
  [[nodiscard]] DesignGoal design_goal() const { return {goal_, options_.bounds_x()}; }
  void update_gauges();
  Trial try_design(Design design);
  void solve_with(const Trial &trial, std::span<const ChosenResidual> residuals, double tolerance);
  void absorb_solutions();
  bool cure_blind_spot(const Trial &trial, Index target, bool stalled);
  bool passes_audit(const Trial &trial);
  [[nodiscard]] Outcome check_limits() const;

  const Parameters &parameters_;
  const Options &options_;
  const Outputs &outputs_;
  SmallVector mu_;
  Workspace space_;
  Inverse inverse_{space_, options_};
  std::optional<Subspace> span_;
  std::optional<TrainingCenters> centers_;
  Goal goal_;
  Gauges gauges_;
  Index gauged_sketch_ = -1; // the rows of the sketch that the gauges of the residual stem from
  Index exhausted_at_ = -1;  // the rank at which steps found nothing new
  double doubt_ = 1;
  Index cures_ = 0;
  Index designs_ = 0;
  Index steps_ = 0;
};

Trainer::Trainer(const Problem &problem, const Parameters &parameters, const Options &options,
                 const Targets &targets, const Outputs &outputs)
    : parameters_(parameters), options_(options), outputs_(outputs), mu_(points_of(targets)),
      space_(problem), goal_{options.tolerance,
                             options.tolerance_given,
                             false,
                             options.error_bound(),
                             options.output_floor,
                             {},
                             {}} {
  space_.machine.team.resize(options.threads != 0 ? static_cast<int>(options.threads)
                                                  : available_threads());
  space_.prepare();
  std::vector<Coefficients> typical;
  for (const Design &design : {parameters.middle(), parameters.sample(1)}) {
    const Formulas formulas = parameters.formulas_at(problem.formulas(), design);
    for (const Complex mu : choose_probes(mu_)) {
      typical.push_back(formulas.at(mu));
    }
  }
  space_.scaling.choose(typical, options.equilibrate);
  span_.emplace(space_, SpanKind{SpanKind::Rows::galerkin, problem.complex()}, outputs.columns);
  centers_.emplace(space_, *span_, inverse_, parameters, options);
  for (Index j = 0; j < outputs.columns.columns(); ++j) {
    SmallVector entries;
    outputs.columns.each(j, [&](Index, Complex value) { entries.push_back(value); });
    goal_.output_norms.push_back(euclidean_norm(entries));
  }
}

Piece Trainer::piece() const {
  const Index extent = span_->basis.rank();
  const Index last = std::max({least_error_vectors, space_.problem.columns(),
                               static_cast<Index>(share_of_error_vectors * extent)});
  const bool whole = span_->is_whole_space() || extent == exhausted_at_;
  return {0, whole ? extent : extent - std::min(last, extent / 2), extent, 1, doubt_};
}

void Trainer::update_gauges() {
  const ResidualModel &residual = span_->model().residual;
  if (std::exchange(gauged_sketch_, residual.sketch_rows) != residual.sketch_rows) {
    gauges_.residual = {};
  }
  gauges_.residual = witness_of_even_rows(std::move(gauges_.residual), residual);
  const Index done = gauges_.lengths.columns();
  const Index count = residual.rank() - done;
  const Distribution &rows = space_.problem.distribution();
  gauges_.lengths = gauges_.lengths.enlarged(Model::witness_rows, residual.rank());
  if (count > 0) {
    Sketches sketches(sketch_rows_for(0, small_sketch_rows, rows), span_->basis.complex(), count,
                      rows, space_.machine);
    for (Index j = 0; j < count; ++j) {
      sketches.add(j, span_->basis.matrix().column(done + j), {}, 0);
    }
    gauges_.lengths.assign(0, done, witnessed(sketches.sum()));
  }
}

Trial Trainer::try_design(Design design) {
  Trial trial{std::move(design), {}, {}, {}};
  const Formulas formulas = parameters_.formulas_at(space_.problem.formulas(), trial.design);
  const Index stride = (std::ssize(mu_) - 1) / most_targets_in_a_round + 1;
  for (auto i = static_cast<Index>(hash(designs_++, 0) % stride); i < std::ssize(mu_);
       i += stride) {
    if (Coefficients values = formulas.at(mu_[i]); values.finite()) {
      trial.mu.push_back(mu_[i]);
      trial.values.push_back(std::move(values));
    }
  }
  update_gauges();
  const DesignGoal goal = design_goal().with_margin(training_margin);
  const BlasThreads serial;
  trial.fits =
      small_sweep({span_->model(), span_->outputs(), gauges_, piece(), trial.values}, goal);
  return trial;
}

// The results are in the workspace.
void Trainer::solve_with(const Trial &trial, std::span<const ChosenResidual> residuals,
                         double tolerance) {
  Combination sums = sums_of_residuals(space_.problem, span_->basis.rank(), std::ssize(residuals));
  for (Index j = 0; j < sums.columns; ++j) {
    const auto [target, column] = residuals[j];
    const BlasThreads serial;
    SmallMatrix y = trial.fits[target].y();
    if (!all_finite(y.column(column))) {
      std::ranges::fill(y.column(column), 0);
    }
    add_residual(sums, j, 1, trial.values[target], y, column);
  }
  space_.form(sums, span_->basis.matrix(), inverse_.complex());
  inverse_.apply(space_.rhs, {tolerance, true});
  steps_ += sums.columns;
  centers_->note_round(sums.columns);
}

void Trainer::absorb_solutions() {
  if (!span_->basis.complex()) {
    keep_real_parts(space_.rhs, space_.scaling.units().unknowns);
  }
  const bool first = span_->basis.rank() == 0;
  span_->basis.absorb(space_.rhs);
  if (first && span_->basis.rank() > 0) {
    const Formulas middle =
        parameters_.formulas_at(space_.problem.formulas(), parameters_.middle());
    goal_.sharp_loss = sharp_loss(space_, span_->basis.matrix().column(0),
                                  middle.at(choose_probes(mu_), space_.machine.communicator));
  }
}

// Where rounding errors seem to spoil x, the fault may be the basis's.
bool Trainer::cure_blind_spot(const Trial &trial, Index target, bool stalled) {
  const double bound = goal_.error_tolerance;
  const auto spoiled = [&](const Estimate &error) {
    return !((stalled ? error.total() : error.floor) <= bound);
  };
  if (cures_ == most_cures || span_->is_whole_space() || span_->basis.rank() == 0 ||
      std::ranges::none_of(trial.fits[target].accuracy.errors, spoiled)) {
    return false;
  }
  ++cures_;
  return add_image_of_blind_spot(*span_, trial.values[target]);
}

// Finds the true errors at the target that is worst off, with factors of that very A. If they are
// above their estimates, all estimates are raised.
bool Trainer::passes_audit(const Trial &trial) {
  const auto worst = std::ranges::max_element(trial.fits, {}, [](const SmallFit &fit) {
    return fit.shortfall.met() ? std::max(fit.shortfall.error, fit.shortfall.output) : -1;
  });
  const Index target = worst - trial.fits.begin();
  if (worst == trial.fits.end() || !worst->shortfall.met() ||
      !centers_->set_up(trial, target, trial.design)) {
    return true;
  }
  const Index columns = space_.problem.columns();
  std::vector<ChosenResidual> residuals;
  for (const Index column : spread(columns, most_columns_audited)) {
    residuals.push_back({target, column});
  }
  solve_with(trial, residuals, loose_solve * loose_solve);
  double factor = 1;
  for (Index j = 0; j < std::ssize(residuals); ++j) {
    const VectorView error = space_.rhs.view(j);
    const SmallMatrix seen =
        outputs_.columns.transposed_times({&error, 1}, {}, false, space_.machine);
    factor = std::max(factor, underestimate(worst->accuracy, residuals[j].column,
                                            norm(error, space_.machine), seen.all(),
                                            design_goal().with_margin(training_margin)));
  }
  if (factor > 1) {
    doubt_ *= factor;
    absorb_solutions();
  }
  return factor == 1;
}

Outcome Trainer::check_limits() const {
  const Index rank = span_->basis.rank();
  if (rank >= most_vectors || steps_ >= options_.max_steps) {
    return {INFGMRES_WARNING_WIDE_RANGE,
            join("the ranges are too wide for ",
                 rank >= most_vectors ? join("a basis of ", most_vectors, " vectors")
                                      : join("max_steps = ", options_.max_steps),
                 ", so some designs miss the tolerance: split a range or the band, take fewer "
                 "parameters, or loosen error_tolerance")};
  }
  const Index needed = span_->bytes() + space_.bytes() + inverse_.bytes() +
                       Model::witness_rows * span_->basis.matrix().column_bytes();
  return options_.max_memory != 0 && needed > options_.max_memory
             ? MemoryRefusal{"another step", needed}.warning()
             : Outcome{};
}

Outcome Trainer::run(const TrainingReport &report) {
  const Index tour = parameters_.samples_in_a_tour();
  Outcome missed;
  TrainingState state;
  for (Index passed = 0; passed < tour;) {
    const Trial trial = try_design(parameters_.sample(designs_));
    const Index room = std::max<Index>(options_.max_steps - steps_, 1);
    const std::vector<ChosenResidual> residuals = choose_residuals(trial.fits, room);
    const Index rank = span_->basis.rank();
    const TrialSummary summary = summarize(trial.fits, design_goal());
    bool served = summary.curable == 0;
    if (!residuals.empty()) {
      if (Outcome limit = check_limits(); limit.status == INFGMRES_OK) {
        centers_->move(trial, residuals, designs_);
        solve_with(trial, residuals, loose_solve);
        absorb_solutions();
      } else if (!served) {
        return limit;
      }
    }
    if (summary.worst > 1 && cure_blind_spot(trial, summary.where, span_->basis.rank() == rank)) {
      served = false;
    } else if (!served && span_->basis.rank() == rank) {
      // Either the error vectors complete the basis, or nothing helps this design.
      served = std::exchange(exhausted_at_, rank) == rank;
    } else if (served && centers_->may_set_up() && !span_->is_whole_space() &&
               (passed + 1 == tour || centers_->is_audit_affordable(passed))) {
      served = passes_audit(trial);
    }
    passed = served ? passed + 1 : 0;
    if (!served) {
      missed = {};
    } else if (summary.worst > 1) {
      missed = warning_of(
          summary, join(parameters_.text(trial.design), " at mu = ", trial.mu[summary.where]));
    }
    const double digits =
        std::log10(std::max(summary.worst, 1.0)) / -std::log10(goal_.error_tolerance / 1e3);
    const double progress = 0.7 * std::max(1 - digits, 0.0) + 0.3 * passed / tour;
    state = {steps_,
             span_->basis.rank(),
             inverse_.set_ups(),
             {std::ssize(mu_), summary.met, std::max(progress, state.standing.progress),
              summary.residual, summary.error}};
    if (report(state)) {
      return {INFGMRES_WARNING_STOPPED,
              join("the progress callback stopped the run after step ", steps_)};
    }
  }
  return missed;
}

Family Trainer::family() {
  update_gauges();
  const Problem &problem = space_.problem;
  Solution common;
  common.formulas =
      std::make_shared<Formulas>(parameters_.formulas_at(problem.formulas(), parameters_.middle()));
  common.goal = goal_;
  common.columns = problem.columns();
  common.spans.push_back(span_->snapshot(true, false));
  common.pieces.push_back(piece());
  for (const Complex mu : mu_) {
    common.anchors.emplace_hint(common.anchors.end(), mu, 0);
  }
  common.distribution = problem.distribution();
  common.complex_data = problem.complex();
  common.complex_outputs = outputs_.complex;
  common.declared = true;
  common.threads = static_cast<int>(options_.threads);
  return {parameters_, options_.keeps_vectors() ? common : common.declared_outputs(),
          options_.bounds_x(), gauges_, designs_};
}

} // namespace

std::pair<Family, Outcome> train_family(const Problem &problem, const Parameters &parameters,
                                        const Options &options, const Targets &targets,
                                        const Outputs &outputs, const TrainingReport &report) {
  Trainer trainer(problem, parameters, options, targets, outputs);
  Outcome outcome;
  try {
    outcome = trainer.run(report);
  } catch (const MemoryRefusal &refusal) {
    outcome = refusal.warning();
  }
  return {trainer.family(), std::move(outcome)};
}

} // namespace infgmres
