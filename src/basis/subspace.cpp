#include "basis/subspace.hpp"

#include <numeric>

namespace infgmres {
namespace {

const Buffer<double> identity;

// A right-hand side that is nearer than this to the span of the others starts no vector.
constexpr double dependent = 1e-12;
constexpr Index most_starts_per_column = 3;

const Buffer<double> &weights_of(SpanKind::Rows rows, Workspace &space) {
  const bool weighted = rows == SpanKind::Rows::weighted || rows == SpanKind::Rows::witnessed;
  return weighted ? space.scaling.row_weights() : identity;
}

const Buffer<double> &balance_of(SpanKind::Rows rows, Workspace &space) {
  if (rows == SpanKind::Rows::galerkin) {
    return space.scaling.units().rows;
  }
  return rows == SpanKind::Rows::witnessed ? space.scaling.row_balance() : identity;
}

ArnoldiFactors factors_at(Complex center, double scale, double rhs_norm) {
  ArnoldiFactors factors;
  factors.center = center;
  factors.scale = scale;
  factors.rhs_norm = rhs_norm;
  return factors;
}

} // namespace

Subspace::Subspace(Workspace &space, SpanKind kind, const SparseColumns &outputs)
    : basis(space, kind.complex,
            kind.rows == SpanKind::Rows::galerkin ? space.scaling.units().unknowns : identity,
            kind.least_sketch_rows),
      space_(space), declared_(outputs),
      projector_(space, basis, weights_of(kind.rows, space), balance_of(kind.rows, space),
                 kind.rows == SpanKind::Rows::galerkin ? &space.scaling.units() : nullptr,
                 kind.products) {
  model();
}

const Model &Subspace::model() {
  const SparseColumns &outputs = declared_;
  const Index done = outputs_.columns();
  if (done < basis.rank() || outputs_.rows() != outputs.columns()) {
    SmallMatrix larger = outputs_.enlarged(outputs.columns(), basis.rank());
    if (outputs.columns() > 0) {
      larger.assign(0, done,
                    outputs.transposed_times(basis.columns(done, basis.rank() - done), {}, false,
                                             space_.machine));
    }
    outputs_ = std::move(larger);
  }
  projector_.update(model_);
  return model_;
}

std::vector<ArnoldiFactors> Subspace::replace_runs(std::vector<ArnoldiFactors> factors,
                                                   std::vector<ArnoldiStart> starts) {
  std::vector<InfiniteArnoldi> runs;
  runs.reserve(starts.size());
  for (std::size_t i = 0; i < starts.size(); ++i) {
    runs.emplace_back(space_, basis, std::move(starts[i]), factors[i]);
  }
  runs_ = std::move(runs);
  model_.runs.swap(factors);
  return factors;
}

std::vector<ArnoldiFactors> Subspace::start_runs(Complex center, double scale, bool as_printed) {
  std::vector<ArnoldiFactors> factors;
  std::vector<ArnoldiStart> starts;
  for (Index load = 0; load < space_.problem.loads(); ++load) {
    const double length = norm(space_.problem.load(load), space_.machine);
    factors.push_back(factors_at(center, scale, length));
    starts.push_back({load, SmallMatrix(1, std::isnormal(length) ? 1 : 0), as_printed});
    std::ranges::fill(starts.back().weights.all(), 1 / length);
  }
  return replace_runs(std::move(factors), std::move(starts));
}

std::vector<ArnoldiFactors> Subspace::start_block_run(Complex center, double scale,
                                                      std::span<const Complex> probes,
                                                      const std::optional<RealPencil> &pencil,
                                                      Index least_width) {
  const Problem &problem = space_.problem;
  const ResidualModel &residual = model_.residual;
  const Index columns = problem.columns();
  std::vector<SmallVector> weights{{1.0}};
  if (problem.loads() > columns) {
    weights.clear();
    for (Coefficients &values : problem.formulas().at(probes, space_.machine.communicator)) {
      if (all_finite(values.loads)) {
        weights.push_back(std::move(values.loads));
      }
    }
  }
  std::vector<SplitVector> candidates;
  std::vector<double> negligible;
  for (const SmallVector &g : weights) {
    for (Index column = 0; column < columns; ++column) {
      residual.add_rhs(g, column, candidates.emplace_back(residual.height(0), true));
      negligible.push_back(dependent * candidates.back().norm());
    }
  }
  const Index most = most_starts_per_column * columns;
  const std::vector<Index> chosen = Householder(true).pivot(candidates, negligible, most + 1);
  if (std::ssize(chosen) > most) {
    return replace_runs({factors_at(center, scale, -1)}, {start_along_loads(center, scale)});
  }

  const Index companions = std::max<Index>(least_width - std::ssize(chosen), 0);
  ArnoldiStart start{
      0, SmallMatrix(problem.loads(), std::ssize(chosen) + companions), false, {}, companions};
  for (Index j = 0; j < std::ssize(chosen); ++j) {
    const SmallVector &g = weights[chosen[j] / columns];
    for (Index i = 0; i < std::ssize(g); ++i) {
      start.weights(i * columns + chosen[j] % columns, j) =
          g[i] * (dependent / negligible[chosen[j]]);
    }
  }
  ArnoldiFactors factors = factors_at(center, scale, -1);
  factors.pencil = pencil;
  return replace_runs({std::move(factors)}, {std::move(start)});
}

// Without a series of b the run is empty, and residual steps take over.
ArnoldiStart Subspace::start_along_loads(Complex center, double scale) {
  const Problem &problem = space_.problem;
  const Index columns = problem.columns();
  const SmallMatrix series = Formulas{problem.formulas().loads, {}}.term_series(
      center, scale, 32, space_.machine.communicator);
  const auto order = [&](Index l) { return SmallMatrix(series.part(l, 1, 0, series.columns())); };
  const SmallMatrix g = order(0);
  if (!all_finite(series.all()) ||
      euclidean_norm(order(32).all()) > 1e6 * euclidean_norm(g.all())) {
    return {0, {}, false};
  }
  ArnoldiStart start{0, SmallMatrix(problem.loads(), columns), false};
  for (Index column = 0; column < columns; ++column) {
    SplitVector b(model_.residual.height(0), true);
    model_.residual.add_rhs(g.all(), column, b);
    start.load_factors.push_back(std::isnormal(b.norm()) ? 1 / b.norm() : 0);
    for (Index i = 0; i < g.columns(); ++i) {
      start.weights(i * columns + column, column) = g(0, i) * start.load_factors.back();
    }
  }
  return start;
}

void Subspace::add_image(std::span<const Complex> f, std::span<const Complex> y) {
  Combination image = sums_of_residuals(space_.problem, std::ssize(y), 1);
  for (Index k = 0; k < std::ssize(f); ++k) {
    add_multiple(f[k], y, image.coordinates.column(k));
  }
  Block &vector = space_.rhs;
  space_.form(image, basis.matrix(), false);
  const Units &units = space_.scaling.units();
  scale_rows(vector.data(), vector.complex(), units.rows);
  for (Index i = 0; i < vector.view(0).doubles() && basis.scaled(); ++i) {
    vector.data()[i] /= units.unknowns[i / width(vector.complex())];
  }
  basis.absorb(vector);
}

double Subspace::true_residual(const Coefficients &values, std::span<const Complex> y,
                               Index column) {
  const Problem &problem = space_.problem;
  Combination b = sums_of_residuals(problem, 0, 1);
  add_residual(b, 0, 1, values, SmallMatrix(0, problem.columns()), column);
  space_.form(b, basis.matrix(), values.complex() || has_imaginary_part(y));
  Block &r = space_.rhs;
  Block &x = space_.scratch;
  space_.reshape(x, 1, r.complex());
  basis.matrix().multiply(SmallMatrix({y.data(), std::ssize(y), 1, std::ssize(y)}), x.data(),
                          x.complex(), space_.machine.team);
  space_.operators.add_combination(values.terms, -1, alone(x.view(0)), r.data());
  scale_rows(r.data(), r.complex(), projector_.weights());
  return norm(r.view(0), space_.machine);
}

Span Subspace::snapshot(bool with_vectors, bool with_runs) const {
  auto copy = std::make_shared<Model>(model_);
  if (!with_runs) {
    copy->runs = {};
  }
  return {std::move(copy),
          with_vectors ? basis.matrix().first_columns(model_.rank()) : TallMatrix(),
          SmallMatrix(
              outputs_.part(0, outputs_.rows(), 0, std::min(outputs_.columns(), model_.rank())))};
}

Index Subspace::bytes() const {
  Index total = basis.bytes() + projector_.bytes() + bytes_of_model(model_);
  for (const InfiniteArnoldi &run : runs_) {
    total += run.bytes();
  }
  return total;
}

// The two parts cost no more work of size n than a complex vector, and also serve the conjugate
// center. That is a second center if A changes at right angles to its steadiest term, as in
// diffusion and circuits. With light damping it is nearly the same one, and only doubles the rank.
bool suits_real_basis(const Problem &problem, std::span<const Complex> at_center,
                      std::span<const Coefficients> at_probes) {
  const auto for_each_change = [&](std::size_t k, const auto &visit) {
    for (const Coefficients &values : at_probes) {
      visit(values.finite() ? values.terms[k] - at_center[k] : 0);
    }
  };
  std::vector<double> sizes;
  std::vector<std::pair<double, double>>
      unsteadiness; // of equally steady ones, the larger is first
  for (std::size_t k = 0; k < at_center.size(); ++k) {
    const Buffer<double> &values = problem.terms()[k].matrix->values;
    sizes.push_back(
        std::accumulate(values.begin(), values.end(), 0.0,
                        [](double sum, double value) { return sum + std::abs(value); }));
    double change = 0;
    for_each_change(k, [&](Complex each) { change += std::abs(each); });
    const double size = std::abs(at_center[k]);
    unsteadiness.emplace_back(size > 0 ? change / size : infinity, -size * sizes[k]);
  }
  const Complex steadiest =
      at_center[std::ranges::min_element(unsteadiness) - unsteadiness.begin()];
  double across = 0;
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    for_each_change(k, [&](Complex change) {
      const Complex turned = sizes[k] * change / steadiest;
      across += std::abs(turned.imag()) - std::abs(turned.real());
    });
  }
  return across > 0;
}

Combination sums_of_residuals(const Problem &problem, Index rank, Index columns) {
  std::vector<Index> terms(problem.terms().size());
  std::iota(terms.begin(), terms.end(), 0);
  SmallMatrix coordinates(rank, columns * std::ssize(terms));
  return {columns, 0, SmallMatrix(problem.loads(), columns), std::move(terms),
          std::move(coordinates)};
}

void add_residual(Combination &sum, Index column, Complex weight, const Coefficients &values,
                  const SmallMatrix &y, Index rhs_column) {
  for (Index i = 0; i < std::ssize(values.loads); ++i) {
    sum.load_weights(i * y.columns() + rhs_column, column) += weight * values.loads[i];
  }
  for (Index k = 0; k < std::ssize(values.terms); ++k) {
    const std::span<Complex> target = sum.coordinates.column(k * sum.columns + column);
    for (Index i = 0; i < y.rows(); ++i) {
      // f y is about b, where f times the weight may overflow.
      target[i] += times(weight, times(values.terms[k], y(i, rhs_column)));
    }
  }
}

} // namespace infgmres
