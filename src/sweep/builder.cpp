#include "sweep/builder.hpp"

#include "linalg/blas_threads.hpp"
#include "sweep/between.hpp"

namespace infgmres {
namespace {

// Each of the two also stays below a part of max_memory.
constexpr Index most_bytes_of_fits = Index{32} << 20;
constexpr Index most_bytes_remembered = Index{64} << 20;

constexpr Index most_terms_in_usual_sketch = 3;

Index within_limit(Index bytes, const Options &options) {
  return options.max_memory == 0 ? bytes : std::min(bytes, options.max_memory / 16);
}

} // namespace

void Builder::prepare(std::span<const Complex> probes) {
  space.machine.team.resize(threads());
  space.prepare();
  if (!space.scaling.chosen()) {
    space.scaling.choose(coefficients(probes), options.equilibrate);
  }
  if (next_outputs_) {
    adopt_outputs();
  } else if (archive.lacks_vectors() && options.keeps_vectors()) {
    archive.clear();
  }
  if (options.derivative) {
    archive.forget_points_without_slopes();
  }
  if (!started()) {
    // It gives x~ = 0 until a set-up shows which kind of span is needed.
    open_span({SpanKind::Rows::plain, space.problem.complex()});
  }
  if (span_) {
    span_->model();
  }
}

void Builder::follow(std::span<const Complex> probes) {
  const std::vector<Coefficients> values = coefficients(probes);
  if (space.scaling.chosen() && !space.scaling.suits(values)) {
    close_span();
    span_.reset();
    expansion_.reset();
    inverse.forget_center();
    space.scaling.choose(values, options.equilibrate);
  }
}

std::vector<Fit> Builder::fit(const Piece &piece, const Goal &goal, std::span<const Complex> mu,
                              bool thorough) {
  const std::vector<Coefficients> values = coefficients(mu);
  const Fitter fitter{span_->model(), span_->outputs(), piece, goal, options.extraction};
  const Index count = std::ssize(mu);
  std::vector<Fit> fits(count);
  const BlasThreads serial;
  space.machine.team.deal(count, count * work_of_fit(piece.rank), [&](Index i, int) {
    fits[i] = fitter.fit(mu[i], values[i], thorough);
    if (!fitter.model.scaled) {
      fits[i].accuracy.norms = norms_of(fitter.model, fits[i].y);
    }
  });
  return fits;
}

// Only the growing span can be judged anew, since the others may have lost their vectors.
void Builder::adopt_outputs() {
  const SparseColumns &columns = next_outputs_->columns;
  std::vector<double> squares(columns.columns());
  for (Index j = 0; j < columns.columns(); ++j) {
    columns.each(j, [&](Index, Complex value) { squares[j] += abs_squared(value); });
  }
  space.machine.communicator.sum(std::span(squares));
  std::ranges::for_each(squares, [](double &square) { square = std::sqrt(square); });
  if (span_) {
    span_->replace_outputs(columns.transposed_times(span_->basis.columns(0, span_->basis.rank()),
                                                    {}, false, space.machine));
  }
  outputs_ = std::move(*next_outputs_);
  outputs_.norms = std::move(squares);
  next_outputs_.reset();
  archive.clear();
}

Conditioning Builder::set_up(Complex center, const std::optional<RealPencil> &pencil) {
  if (inverse.center() != nullptr && *inverse.center() == center &&
      set_up_for_pencil_ == pencil.has_value()) {
    return inverse.conditioning();
  }
  const Coefficients values = coefficients({&center, 1}).front();
  if (!all_finite(values.terms)) {
    fail(INFGMRES_ERROR_COEFFICIENT, "the coefficient \"",
         space.problem.formulas().first_not_finite(values), "\" is not finite at the center ",
         center);
  }
  const Index most_bytes = options.max_memory == 0 ? std::numeric_limits<Index>::max()
                                                   : options.max_memory - bytes() + inverse.bytes();
  set_up_for_pencil_ = pencil.has_value();
  return inverse.set_up(center, pencil ? pencil->at_center() : values.terms, most_bytes);
}

void Builder::open_span(SpanKind kind) {
  auto span = std::make_unique<Subspace>(space, kind, outputs_.columns);
  archive.forget_pieces_of_growing_span();
  span_ = std::move(span);
}

void Builder::open_plain_span(bool complex) {
  close_span();
  open_span({SpanKind::Rows::weighted, space.problem.complex() || complex, small_sketch_rows});
}

void Builder::close_span_of(Builder &owner) {
  if (!owner.span_ || owner.span_->basis.rank() == 0) {
    return;
  }
  owner.span_->model();
  Span span = owner.span_->snapshot(options.keeps_vectors(), false);
  earlier_runs_.reserve(earlier_runs_.size() + owner.span_->factors().size());
  archive.close(std::move(span));
  if (!options.keeps_vectors()) {
    archive.note_lack_of_vectors();
  }
  retire(std::move(owner.span_->factors()));
  owner.span_.reset();
}

void Builder::keep_span_of(Builder &owner, const Piece &piece, std::span<const Complex> mu) {
  try {
    const Index number = archive.add_piece(piece);
    for (const Complex each : mu) {
      archive.anchor(each, number);
    }
    close_span_of(owner);
  } catch (...) {
    archive.forget_pieces_of_growing_span(); // a helper's span ends with the sweep
    throw;
  }
}

std::unique_ptr<Builder> Builder::make_helper(Index threads,
                                              std::span<const Complex> probes) const {
  auto helper = std::make_unique<Builder>(space.problem);
  helper->options = options;
  helper->options.threads = threads;
  helper->inverse.reject_multigrid();
  helper->declare(outputs_);
  helper->prepare(probes);
  helper->archive.vanishing() = archive.vanishing();
  return helper;
}

void Builder::count_in(Builder &helper) {
  log.take_from(helper.log);
  inverse.take_set_ups_from(helper.inverse);
}

// Only their poles are still of interest. There is room for them.
void Builder::retire(std::vector<ArnoldiFactors> runs) {
  for (ArnoldiFactors &run : runs) {
    if (run.steps() > 0) {
      run.results.clear();
      earlier_runs_.push_back(std::move(run));
    }
  }
}

bool Builder::has_runs_at(const Expansion &expansion) const {
  return !span_->factors().empty() && expansion_->center == expansion.center &&
         expansion_->scale == expansion.scale &&
         expansion_->pencil.has_value() == expansion.pencil.has_value();
}

template <class Start> void Builder::restart_runs(const Expansion &expansion, const Start &start) {
  if (std::ranges::find(centers_, expansion.center) == centers_.end()) {
    centers_.push_back(expansion.center);
  }
  earlier_runs_.reserve(earlier_runs_.size() + span_->factors().size());
  retire(start(expansion.center, expansion.scale.value_or(1)));
  expansion_ = expansion;
}

void Builder::expand_for_solve(const Expansion &expansion, std::span<const Complex> probes,
                               Index least_width) {
  const bool gmres = options.extraction == Extraction::gmres;
  const bool accurate = inverse.traits().accurate;
  // The first solve may have shown that the inner solver deserves another kind of span.
  const bool mistaken = span_ && accurate && !gmres && span_->basis.rank() <= 2 &&
                        !span_->has_projection() && archive.latest_piece() == nullptr;
  if (!span_ || span_->basis.rank() == 0 || mistaken) {
    // Least squares suits inexact solves better, but it judges errors in the user's units alone.
    const bool galerkin =
        options.extraction == Extraction::automatic &&
        (accurate ? !inverse.has_callback() || space.scaling.allows_projection()
                  : inverse.kind() != InnerKind::amg && space.scaling.has_odd_units());
    const bool complex =
        space.problem.complex() ||
        (inverse.complex() &&
         !(galerkin && space.problem.assembled() &&
           suits_real_basis(space.problem, inverse.coefficients(), coefficients(probes))));
    // The work in the sketch grows with the square of the number of terms, and only a bound on the
    // residual needs its precision.
    const bool small = galerkin && !options.bounds_residual() &&
                       std::ssize(space.problem.terms()) > most_terms_in_usual_sketch;
    open_span({galerkin ? SpanKind::Rows::galerkin : SpanKind::Rows::witnessed, complex,
               small ? small_sketch_rows : usual_sketch_rows, products});
  }
  if (!has_runs_at(expansion) || (gmres && !span_->has_run_for_each_load()) ||
      (span_->has_projection() && accurate && span_->factors().front().width < least_width)) {
    const bool as_printed = gmres || !accurate;
    const Index block = span_->has_projection() && !as_printed ? least_width : 1;
    const bool single = space.problem.loads() == 1 && block == 1 && !expansion.pencil;
    restart_runs(expansion, [&](Complex center, double scale) {
      return as_printed || single
                 ? span_->start_runs(center, scale, as_printed)
                 : span_->start_block_run(center, scale, probes, expansion.pencil, block);
    });
  }
  for (ArnoldiFactors &run : span_->factors()) {
    run.balanced = true;
  }
}

void Builder::expand_for_iterate(const Expansion &expansion) {
  if (!span_ || span_->basis.rank() == 0) {
    open_span({SpanKind::Rows::weighted, space.problem.complex() || inverse.complex()});
  }
  if (!has_runs_at(expansion) || !span_->has_run_for_each_load()) {
    restart_runs(expansion, [&](Complex center, double scale) {
      return span_->start_runs(center, scale, true);
    });
  }
}

void Builder::arnoldi_step(Index run, Index count, std::span<const Complex> probes,
                           double relaxation_epsilon, bool identity_allowed, double slack) {
  const ArnoldiFactors &factors = span_->factors()[run];
  Team &team = space.machine.team;
  const bool alone = factors.width == 1;
  const double allowed = options.relaxation_ell * relaxation_epsilon;
  const double bound =
      alone ? inner_bound(options.relaxation, allowed, factors, probes, team) : allowed;
  log.reserve(count);
  std::vector<InnerResult> solves;
  span_->runs()[run].step(
      count, inverse.complex(),
      [&](Block &block) {
        solves = inverse.apply(block, {bound, !alone, identity_allowed});
      },
      slack);
  log.add(INFGMRES_STEP_ARNOLDI, factors.center, solves);
  if (alone && !probes.empty()) {
    log.latest().outer_residual = worst_outer_residual(factors, probes, team);
  }
}

SmallMatrix Builder::residual_step(const Combination &residuals, int kind, double tolerance) {
  log.reserve(residuals.columns);
  space.form(residuals, span_->basis.matrix(), inverse.complex(), span_->products());
  const std::vector<InnerResult> solves = inverse.apply(space.rhs, {tolerance, true});
  SmallMatrix coordinates = span_->basis.absorb(space.rhs);
  log.add(kind, *inverse.center(), solves);
  return coordinates;
}

Goal Builder::goal() const {
  return {options.tolerance,
          options.bounds_residual(),
          options.bounds_x(),
          options.error_bound(),
          options.output_floor,
          outputs_.norms,
          archive.vanishing(),
          1,
          sharp_loss};
}

Solution Builder::solution() const {
  Solution known = known_solution();
  if (archive.has_unspanned()) {
    known.completed = std::make_shared<Deferred<Solution>>(
        [known, complete = completion_for(*this)] { return complete(known); });
  }
  return known;
}

Solution Builder::known_solution() const {
  const bool whole = options.keeps_vectors() && !archive.lacks_vectors();
  Solution solution = archive.solution(span_.get(), whole);
  solution.formulas = std::make_shared<Formulas>(space.problem.formulas());
  solution.extraction = options.extraction;
  solution.goal = goal();
  solution.columns = space.problem.columns();
  solution.distribution = space.problem.distribution();
  solution.complex_data = space.problem.complex();
  solution.complex_outputs = outputs_.complex;
  solution.declared = true;
  solution.threads =
      space.machine.communicator.distributed() ? threads() : static_cast<int>(options.threads);
  return whole ? solution : solution.declared_outputs();
}

std::span<const ArnoldiFactors> Builder::current_runs() const {
  return span_ ? std::as_const(*span_).factors() : std::span<const ArnoldiFactors>();
}

int Builder::threads() const {
  const int all = space.machine.communicator.distributed() ? 1 : available_threads();
  return options.threads != 0 ? static_cast<int>(options.threads) : all;
}

Index Builder::rank() const { return archive.rank() + (span_ ? span_->basis.rank() : 0); }

Index Builder::bytes() const {
  return archive.bytes() + (span_ ? span_->bytes() : 0) + space.bytes() + inverse.bytes();
}

Index Builder::fits_at_once(Index rank) const {
  const Index each =
      512 + space.problem.columns() * (16 * rank + 32 * outputs_.columns.columns() + 128);
  return std::clamp<Index>(within_limit(most_bytes_of_fits, options) / each, 1, 256);
}

Index Builder::room_to_remember() const {
  return within_limit(most_bytes_remembered, options) - archive.remembered_bytes();
}

Index Builder::bytes_of_a_step() const {
  const Problem &problem = space.problem;
  const Index terms = std::ssize(problem.terms());
  const Index columns = std::clamp<Index>(problem.loads(), 2, widest_step);
  const Index column = 16 * problem.rows();
  const Index workspace = (columns + std::min(columns * terms, widest_step)) * column;
  const Index rank = (span_ ? span_->basis.rank() : 0) + columns;
  const Index sketch_rows =
      std::min(problem.distribution().global_rows, std::max<Index>(8 * rank, 2048));
  const Index small =
      columns * ((terms + 1) * sketch_rows + (terms * terms + 2 * terms + 8) * rank);
  return columns * column + std::max<Index>(workspace - space.bytes(), 0) + 16 * small;
}

} // namespace infgmres
