#include "sweep/run.hpp"

#include "problem/row_weights.hpp"

namespace infgmres {

Run::Run(Problem problem)
    : space_(std::move(problem)), choice_(space_, options), inverse_(space_, choice_),
      arnoldi_(space_.problem.loads()) {
  approximation_.formulas = space_.problem.formulas();
  approximation_.model.terms = std::ssize(space_.problem.terms());
  approximation_.runs.resize(space_.problem.loads());
}

void Run::prepare(std::span<const Complex> probes) {
  Machine &machine = space_.machine;
  machine.team.resize(threads());
  approximation_.extraction = options.extraction;
  if (machine.communicator.distributed()) {
    // An allocation that failed in the middle of a step would leave the other processes waiting.
    machine.communicator.agree_on([&] {
      const Index rows = space_.problem.rows();
      space_.operators.reserve();
      inverse_.reserve();
      space_.work.rhs.reshape(rows, true);
      space_.work.result.reshape(rows, true);
      space_.work.blocks.reshape(
          rows * std::min(Workspace::most_blocks, approximation_.model.terms), true);
    });
  }
  if (!sketch_) {
    sketch_.emplace(space_, options.equilibrate ? choose_weights(probes) : Buffer<double>());
  }
  sketch_->update(approximation_.model);
}

Buffer<double> Run::choose_weights(std::span<const Complex> probes) {
  const std::vector<Coefficients> values =
      approximation_.formulas.at(probes, space_.machine.communicator);
  // The median, since a probe may lie at a zero or near a pole of f_k.
  std::vector<double> magnitudes(approximation_.model.terms);
  for (std::size_t k = 0; k < magnitudes.size(); ++k) {
    std::vector<double> sizes;
    for (const Coefficients &at_probe : values) {
      if (std::isnormal(std::abs(at_probe.terms[k]))) {
        sizes.push_back(std::abs(at_probe.terms[k]));
      }
    }
    std::ranges::sort(sizes);
    magnitudes[k] = sizes.empty() ? 0 : sizes[sizes.size() / 2];
  }
  return choose_row_weights(space_.problem, magnitudes, space_.operators, space_.machine,
                            space_.work.rhs);
}

Conditioning Run::move_to(const Expansion &expansion) {
  const Complex center = expansion.center;
  Conditioning conditioning = Conditioning::regular;
  if (choice_.solver() == nullptr || choice_.center() != center) {
    const Coefficients values =
        approximation_.formulas.at({&center, 1}, space_.machine.communicator).front();
    if (!all_finite(values.terms)) {
      fail(INFGMRES_ERROR_COEFFICIENT, "the coefficient \"",
           approximation_.formulas.first_not_finite(values), "\" is not finite at the center ",
           center);
    }
    if (has_imaginary_part(values.terms)) {
      space_.basis.make_complex();
    }
    const Index most_bytes = options.max_memory == 0
                                 ? std::numeric_limits<Index>::max()
                                 : options.max_memory - bytes() + choice_.bytes();
    conditioning = choice_.set_up(center, values.terms, sketch_->weights(), most_bytes);
  }
  if (conditioning != Conditioning::singular &&
      !(expansion_ && expansion_->center == center && expansion_->scale == expansion.scale)) {
    restart_runs(expansion);
  }
  return conditioning;
}

void Run::restart_runs(const Expansion &expansion) {
  earlier_runs_.reserve(earlier_runs_.size() + arnoldi_.size());
  if (std::ranges::find(centers_, expansion.center) == centers_.end()) {
    centers_.push_back(expansion.center);
  }
  for (std::size_t load = 0; load < arnoldi_.size(); ++load) {
    arnoldi_[load].reset();
    ArnoldiFactors &run = approximation_.runs[load];
    if (run.steps() > 0) {
      earlier_runs_.push_back(std::move(run));
    }
    run = {};
    run.center = expansion.center;
    run.scale = expansion.scale.value_or(1);
  }
  expansion_ = expansion;
}

void Run::balance_runs() {
  for (ArnoldiFactors &run : approximation_.runs) {
    run.balanced = true;
  }
}

bool Run::can_extend(Index load) {
  if (!arnoldi_[load]) {
    arnoldi_[load].emplace(space_, load, approximation_.runs[load]);
  }
  return expansion_->scale && !arnoldi_[load]->exhausted();
}

void Run::arnoldi_step(Index load, std::span<const Complex> probes, double relaxation_epsilon,
                       bool identity_allowed) {
  const ArnoldiFactors &run = approximation_.runs[load];
  history_.reserve(history_.size() + 1);
  StepRecord record;
  record.center = run.center;
  const double bound = inner_bound(options.relaxation, options.relaxation_ell * relaxation_epsilon,
                                   run, probes, space_.machine.team);
  const std::optional<Deduction> next_rhs = arnoldi_[load]->step([&](Vector &rhs, Vector &result) {
    record.inner = inverse_.apply(rhs, result, {bound, false, identity_allowed});
  });
  history_.push_back(record);
  if (sketch_->update(approximation_.model, next_rhs ? &*next_rhs : nullptr)) {
    arnoldi_[load]->keep_next_rhs();
  }
  if (!probes.empty()) {
    history_.back().outer_residual = worst_outer_residual(run, probes, space_.machine.team);
  }
}

void Run::residual_step(const Fit &fit, Index column, double tolerance) {
  Workspace &work = space_.work;
  history_.reserve(history_.size() + 1);
  StepRecord record;
  record.kind = INFGMRES_STEP_RESIDUAL;
  record.center = choice_.center();
  form_residual(fit, column);
  record.inner = inverse_.apply(work.rhs, work.result, {tolerance, true});
  if (work.result.complex() == space_.basis.complex()) {
    space_.basis.absorb(work.result);
  } else {
    for (const int part : {0, 1}) {
      extract_part(work.result, part, work.rhs);
      space_.basis.absorb(work.rhs);
    }
  }
  history_.push_back(record);
  sketch_->update(approximation_.model);
}

// Leaves b - A x~ in the workspace's rhs.
void Run::form_residual(const Fit &fit, Index column) {
  Workspace &work = space_.work;
  const std::span<const Complex> coordinates = fit.result().y.column(column);
  SmallMatrix y(std::ssize(coordinates), 1);
  std::ranges::copy(coordinates, y.all().begin());
  space_.operators.right_hand_side(fit.coefficients(), column,
                                   space_.basis.complex() || has_imaginary_part(coordinates),
                                   work.rhs);
  const bool complex = work.rhs.complex();
  work.result.reshape(work.rhs.rows(), complex);
  space_.basis.matrix().multiply(y, work.result.data(), complex, space_.machine.team);
  space_.operators.add_combination(fit.coefficients().terms, -1, work.result.data(),
                                   work.rhs.data(), complex);
}

double Run::true_residual(const Fit &fit, Index column) {
  form_residual(fit, column);
  Vector &residual = space_.work.rhs;
  scale_rows(residual.data(), residual.complex(), sketch_->weights());
  const double length = norm(residual, space_.machine);
  return fit.rhs_norm(column) == 0 ? 0 : length / fit.rhs_norm(column);
}

int Run::threads() const {
  const int all = space_.machine.communicator.distributed() ? 1 : available_threads();
  return options.threads != 0 ? static_cast<int>(options.threads) : all;
}

Index Run::bytes_of_a_step() const {
  const ResidualModel &model = approximation_.model;
  const Index column = space_.basis.matrix().column_bytes();
  const Index workspace = (3 + std::min(Workspace::most_blocks, model.terms)) * column;
  const Index sketch_rows =
      model.sketch_rows != 0 ? model.sketch_rows : space_.problem.distribution().global_rows;
  const Index small = model.terms * (sketch_rows + model.height(model.rank()) + model.terms) +
                      (model.rank() + 1) * (model.rank() + 1);
  return column + std::max<Index>(workspace - space_.work.bytes(), 0) + 16 * small;
}

Index Run::bytes() const {
  const TallMatrix &basis = space_.basis.matrix();
  Index total = basis.columns() * basis.column_bytes() + space_.work.bytes() + choice_.bytes() +
                approximation_.model.bytes() + (sketch_ ? sketch_->bytes() : 0);
  for (const std::optional<InfiniteArnoldi> &run : arnoldi_) {
    total += run ? run->bytes() : 0;
  }
  return total;
}

} // namespace infgmres
