#include "sweep/sharp_modes.hpp"

#include "linalg/blas_threads.hpp"
#include "solution/error_estimate.hpp"

namespace infgmres {
namespace {

// The half-width over the frequency. Above it, a resonance magnifies what is missing of its mode by
// less than the margin of the stopping rule allows for.
constexpr double sharp_width = 1e-3;
// The poles nearest to the center come first, and stand for the others.
constexpr Index steps_for_poles = 32;
// Above this loss factor, the usual bound on the residual leaves no mode that matters. Below the
// other, no residual could be small enough, and nobody asks for x on a peak.
constexpr double highest_sharp_loss = 2e-4;
constexpr double no_loss = 1e-10;
constexpr Index random_stream = 99;

Combination random_load() { return {1, 0, SmallMatrix(0, 1), {}, {}, {random_stream}}; }

// A small residual leaves that much less of any mode.
double widest_sharp(const Options &options) {
  return std::min(sharp_width, options.bounds_residual()
                                   ? 0.1 * options.tolerance / options.error_bound()
                                   : infinity);
}

// The energies f_k x^H C_k x sum to 0 at a resonance. Without loss, they lie on one line. Inf if
// none opposes the largest.
double least_loss(Workspace &space, VectorView x, std::span<const Coefficients> values) {
  Vector own;
  Vector image;
  space.machine.communicator.agree_on([&] {
    own.assign(x, true);
    image.set_zero(x.rows, true);
  });
  scale(own, 1 / norm(x, space.machine));
  SmallVector forms(space.problem.terms().size());
  for (Index k = 0; k < std::ssize(forms); ++k) {
    image.set_zero(x.rows, true);
    space.operators.add_products(std::array{Product{k, 1, alone(own)}}, image.data());
    for (Index i = 0; i < x.rows; ++i) {
      forms[k] += times(std::conj(as<Complex>(own.data())[i]), as<Complex>(image.data())[i]);
    }
  }
  space.machine.communicator.sum(std::span(forms));

  double least = infinity;
  for (const Coefficients &each : values) {
    SmallVector energies(forms.size());
    std::ranges::transform(each.terms, forms, energies.begin(), std::multiplies());
    const Complex largest = std::ranges::max(energies, {}, [](Complex z) { return std::abs(z); });
    double loss = 0;
    double opposed = 0;
    for (const Complex energy : energies) {
      loss += (energy / largest).imag();
      opposed = std::max(opposed, -(energy / largest).real());
    }
    least = opposed > 0 ? std::min(least, std::abs(loss) / opposed) : least;
  }
  return least;
}

SmallMatrix responses(const Model &model, const Coefficients &values) {
  const Index rank = model.rank();
  return GalerkinSystem(model, nullptr, rank, values.terms).solve(values.loads, rank).noise;
}

} // namespace

Resonances resonances_near_center(Builder &builder, const TargetTable &table) {
  if (table.size() < 2 || builder.current_runs().empty() || !builder.span().has_projection() ||
      builder.span().is_whole_space()) {
    return Resonances::unknown;
  }
  const double widest = widest_sharp(builder.options);
  ArnoldiFactors run = builder.current_runs().front();
  if (run.pencil) {
    // Its poles would need the coefficients at complex mu, but its loss factor is twice their
    // width.
    const SmallVector places{table[0].mu, run.center, table[table.size() - 1].mu};
    const auto is_sharp = [&](const Coefficients &values) {
      const Complex ratio = values.terms[1] / values.terms[0];
      return std::abs(ratio.imag()) < 2 * widest * std::abs(ratio);
    };
    return std::ranges::any_of(builder.coefficients(places), is_sharp) ? Resonances::sharp
                                                                       : Resonances::broad;
  }
  run.hessenberg.resize(std::min(run.steps(), run.width + steps_for_poles));
  const double band = std::abs(table[table.size() - 1].mu - table[0].mu);
  Resonances found = Resonances::unknown;
  for (const Pole pole : poles_of(run, builder.space.problem.formulas())) {
    const Index next = table.position(pole.mu);
    if (next == 0 || next == table.size()) {
      continue;
    }
    const Complex way = table[next].mu - table[next - 1].mu;
    const double width = std::abs(((pole.mu - table[next].mu) / way).imag()) * std::abs(way);
    const double doubt = pole.error * std::abs(pole.mu - run.center);
    const double limit = widest * std::min(std::abs(pole.mu), band);
    if (width + doubt < limit) {
      return Resonances::sharp;
    }
    found = width - doubt > limit ? Resonances::broad : found;
  }
  return found;
}

bool is_nearly_lossless(Builder &builder, Complex mu, VectorView x) {
  return least_loss(builder.space, x, builder.coefficients({&mu, 1})) <
         2 * widest_sharp(builder.options);
}

double sharp_loss(Workspace &space, VectorView x, std::span<const Coefficients> values) {
  const double loss = least_loss(space, x, values);
  return loss > no_loss && loss < highest_sharp_loss ? loss : infinity;
}

void solve_for_random_load(Builder &builder) {
  builder.space.form(random_load(), {}, builder.inverse.complex());
  builder.inverse.apply(builder.space.rhs, {epsilon, true});
}

double miss_of_random_load(const Model &model, const Coefficients &values) {
  return model.random_load ? unresolved_share(model, values.terms, responses(model, values))
                           : infinity;
}

void step_for_random_load(Builder &builder, const Coefficients &values) {
  Subspace &span = builder.span();
  const Problem &problem = builder.space.problem;
  if (!span.random_load()) {
    SmallMatrix y = builder.residual_step(random_load(), INFGMRES_STEP_RESIDUAL, epsilon);
    span.random_load() = {builder.inverse.coefficients(), std::move(y)};
    return;
  }
  const Model &model = span.model();
  const RandomLoad &load = *span.random_load();
  const SmallMatrix y = [&] {
    const BlasThreads serial;
    return responses(model, values);
  }();
  Combination residual = sums_of_residuals(problem, model.rank(), 1);
  for (Index k = 0; k < std::ssize(load.f) && all_finite(y.all()); ++k) {
    add_multiple(values.terms[k], y.column(0), residual.coordinates.column(k));
    add_multiple(-load.f[k], load.y.column(0), residual.coordinates.column(k));
  }
  builder.residual_step(residual, INFGMRES_STEP_RESIDUAL, epsilon);
}

} // namespace infgmres
