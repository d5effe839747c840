#include "solution/piece.hpp"

#include "solution/derivative.hpp"
#include "solution/error_estimate.hpp"
#include "solution/least_squares.hpp"

namespace infgmres {
namespace {

// Right-hand sides in the rows of the residual model.
struct Rhs {
  SmallMatrix sketch;
  std::vector<RhsSize> sizes;
};

Rhs rhs_at(const ResidualModel &model, std::span<const Complex> g) {
  Rhs rhs{SmallMatrix(model.height(0), model.columns), {}};
  SplitVector sum(0, true);
  for (Index column = 0; column < model.columns; ++column) {
    sum.reset(model.height(0));
    model.add_rhs(g, column, sum);
    rhs.sizes.push_back(model.rhs_size(g, column, sum));
    for (Index i = 0; i < sum.size(); ++i) {
      rhs.sketch(i, column) = sum[i];
    }
  }
  return rhs;
}

Fit undefined(const Fitter &fitter) {
  const Index columns = fitter.model.residual.columns;
  Fit fit;
  fit.y = SmallMatrix(fitter.piece.rank, columns);
  fit.accuracy.outputs = SmallMatrix(fitter.outputs.rows(), columns);
  std::ranges::fill(fit.y.all(), Complex(not_a_number, not_a_number));
  std::ranges::fill(fit.accuracy.outputs.all(), Complex(not_a_number, not_a_number));
  fit.accuracy.residuals.resize(columns);
  fit.accuracy.blanks.assign(columns, 1);
  fit.accuracy.norms.assign(columns, not_a_number);
  fit.rhs_norms.assign(columns, 1);
  fit.balanced_residuals.resize(columns);
  fit.shortfall.residual = infinity;
  return fit;
}

// A fit with its residuals. Minimizing over a sketch of m rows sees only about 1 - rank / m of the
// true residual.
Fit with_residuals(const Fitter &fitter, std::span<const Complex> f, const Rhs &rhs, SmallMatrix y,
                   bool minimized) {
  const ResidualModel &model = fitter.model.residual;
  const double caution = fitter.piece.caution;
  const double seen = minimized && model.sketch_rows != 0
                          ? 1 - static_cast<double>(y.rows()) / model.sketch_rows
                          : 1;
  // Where it is only tried because Galerkin's residual is too large, it may fit rounding errors.
  const double hidden_rounding = minimized && fitter.model.has_projection() ? 2 : 1;
  for (Index column = 0; column < y.columns(); ++column) {
    if (rhs.sizes[column].norm == 0) {
      std::ranges::fill(y.column(column), 0);
    }
  }
  SmallMatrix residual = rhs.sketch.enlarged(model.height(y.rows()), y.columns());
  model.subtract_images(f, y, residual);
  const std::vector<double> floors = rounding_in_images(model.rounding, f, y);

  Fit fit;
  for (Index column = 0; column < y.columns(); ++column) {
    const RhsSize &size = rhs.sizes[column];
    const double misfit = ratio(euclidean_norm(residual.column(column)), size.norm) / seen;
    const double floor =
        ratio(std::hypot(hidden_rounding * floors[column], size.rounding), size.norm);
    // The floor of a y that is not finite says nothing.
    fit.accuracy.residuals.push_back(
        size.norm == 0 ? Estimate{0, 0}
                       : Estimate{caution * misfit, is_finite(misfit) ? caution * floor : 0});
    fit.accuracy.blanks.push_back(size.norm == 0 ? 1 : size.weighted / size.norm);
    fit.rhs_norms.push_back(size.norm);
  }
  fit.y = std::move(y);
  return fit;
}

// In uneven rows, the blanks become the plain residuals at which the balanced ones would be 1.
void balance_residuals(const Model &model, const Coefficients &values, Fit &fit) {
  const Index columns = fit.y.columns();
  for (Index j = 0; j < columns; ++j) {
    const Estimate &plain = fit.accuracy.residuals[j];
    fit.balanced_residuals.push_back(
        {plain.misfit * fit.rhs_norms[j], plain.floor * fit.rhs_norms[j]});
  }
  if (model.balanced_rounding.empty()) {
    return;
  }
  const auto witnessed_norms = [&](const SmallMatrix &y) {
    return column_norms(witnessed_residual(model.witness, values.terms, values.loads, y));
  };
  const std::vector<double> sizes = witnessed_norms(SmallMatrix(0, columns));
  const std::vector<double> misfits = witnessed_norms(fit.y);
  const std::vector<double> floors =
      rounding_in_images(model.balanced_rounding, values.terms, fit.y);
  for (Index j = 0; j < columns; ++j) {
    const Estimate balanced{misfits[j],
                            floors[j] + rounding_in_balanced_load(model, values.loads, j)};
    Estimate &plain = fit.accuracy.residuals[j];
    plain.floor *= 1.5; // it comes from a few large rows, so it is less sure
    const double blank = plain.total() / std::clamp(ratio(balanced.misfit, sizes[j]), epsilon, 1.0);
    // Rounding errors that the user's units magnify look like a misfit.
    if (balanced.misfit <= balanced.floor && plain.curable(0) && is_finite(plain.total())) {
      plain = {0.28 * plain.total(), 0.96 * plain.total()};
    }
    fit.accuracy.blanks[j] = std::isnormal(blank) ? blank : 1;
    fit.balanced_residuals[j] = balanced;
  }
}

// The fits of one piece at one mu, by each method.
class Attempts {
public:
  Attempts(const Fitter &fitter, const Coefficients &values)
      : fitter_(fitter), model_(fitter.model), piece_(fitter.piece), values_(values),
        rhs_(rhs_at(model_.residual, values.loads)) {}

  Fit by_galerkin(const Pencil *pencil) {
    galerkin_ = GalerkinSystem(model_, pencil, piece_.rank, values_.terms)
                    .solve(values_.loads, piece_.extent);
    Fit fit = judged(galerkin_.y, false, galerkin_, true);
    fit.galerkin = true;
    return with_slope(std::move(fit));
  }

  Fit by_least_squares() {
    // Galerkin's condition sees errors that leave a tiny residual, so it is the better judge.
    const bool by_galerkin = !galerkin_.extended.all().empty() &&
                             all_finite(galerkin_.extended.all()) &&
                             all_finite(galerkin_.noise.all());
    const SmallSolution own = least_squares(by_galerkin ? 0 : piece_.extent);
    return with_slope(judged(own.y, true, by_galerkin ? galerkin_ : own, by_galerkin));
  }

  Fit by_gmres(Complex mu) {
    const Index columns = model_.residual.columns;
    SmallMatrix y(piece_.rank, columns);
    for (Index load = 0; load < std::ssize(model_.runs); ++load) {
      add_gmres_solution(model_.runs[load], mu, values_.loads[load / columns],
                         y.column(load % columns));
    }
    return with_slope(judged(
        y, false, piece_.extent > 0 ? least_squares(piece_.extent) : SmallSolution{}, false));
  }

private:
  [[nodiscard]] Fit with_slope(Fit fit) const {
    if (values_.slopes && piece_.extent > 0) {
      const Fit slope = judged_derivative(fitter_, values_, *values_.slopes, fit);
      fit.accuracy.slope = slope.accuracy.as_slope();
      fit.shortfall = fitter_.goal.assess(fit.accuracy);
    }
    return fit;
  }

  [[nodiscard]] SmallSolution least_squares(Index extent) const {
    LeastSquares system(model_.residual, values_.terms,
                        model_.residual.complex || values_.complex());
    system.extend(piece_.rank);
    SmallSolution solution{system.solve(rhs_.sketch), {}, {}, {}};
    if (extent > 0) {
      system.extend(extent);
      solution.extended = system.solve(rhs_.sketch);
      solution.noise = system.noise();
      solution.shapes = system.shapes(piece_.rank);
      solution.singular = system.has_left_out();
    }
    return solution;
  }

  [[nodiscard]] Fit judged(const SmallMatrix &y, bool minimized, const SmallSolution &judge,
                           bool projected) const {
    Fit fit = with_residuals(fitter_, values_.terms, rhs_, y, minimized);
    balance_residuals(model_, values_, fit);
    const SmallMatrix &outputs = fitter_.outputs;
    fit.accuracy.outputs = product(outputs.part(0, outputs.rows(), 0, piece_.rank), fit.y);
    fit.accuracy.norms = model_.scaled ? norms_of(model_, fit.y) : column_norms(fit.y);
    if (piece_.extent > 0) {
      estimate_errors(fitter_, values_, rhs_.sizes, judge, projected, fit);
    } else if (std::ranges::max(fit.rhs_norms) == 0) {
      fit.accuracy.errors.assign(y.columns(), {0, 0});
      fit.accuracy.output_errors.assign(fit.accuracy.outputs.all().size(), {0, 0});
    }
    fit.shortfall = fitter_.goal.assess(fit.accuracy);
    return fit;
  }

  const Fitter &fitter_;
  const Model &model_;
  const Piece &piece_;
  const Coefficients &values_;
  Rhs rhs_;
  SmallSolution galerkin_;
};

} // namespace

Fit Fitter::fit(Complex mu, const Coefficients &values, bool thorough) const {
  if (!values.finite()) {
    return undefined(*this);
  }
  Attempts attempts(*this, values);
  if (extraction == Extraction::gmres && model.has_run_for_each_load()) {
    return attempts.by_gmres(mu);
  }
  if (!model.has_projection() || piece.rank == 0) {
    return attempts.by_least_squares();
  }
  if (piece.pencil && extraction != Extraction::minres) {
    // The eigenvectors can be ill-conditioned, which the residual shows.
    if (Fit fit = attempts.by_galerkin(piece.pencil.get()); fit.shortfall.curable == 0) {
      return fit;
    }
  }
  Fit best = attempts.by_galerkin(nullptr);
  const bool finite = is_finite(best.shortfall.residual) && is_finite(best.shortfall.error);
  if (extraction == Extraction::minres || !finite || (thorough && best.shortfall.curable > 0)) {
    Fit other = attempts.by_least_squares();
    if (extraction == Extraction::minres || !finite ||
        other.shortfall.better_than(best.shortfall)) {
      return other;
    }
  }
  return best;
}

Fit Fitter::derivative(const Coefficients &values, const Coefficients &slopes,
                       const Fit &fit) const {
  if (!values.finite() || !slopes.finite()) {
    return undefined(*this);
  }
  const ResidualModel &residual = model.residual;
  Rhs rhs = rhs_at(residual, slopes.loads);
  rhs.sketch = rhs.sketch.enlarged(residual.height(piece.rank), residual.columns);
  residual.subtract_images(slopes.terms, fit.y, rhs.sketch);
  for (Index column = 0; column < residual.columns; ++column) {
    const double length = euclidean_norm(rhs.sketch.column(column));
    rhs.sizes[column] = {length, length};
  }
  if (fit.galerkin) {
    const GalerkinSystem system(model, nullptr, piece.rank, values.terms);
    Fit slope = with_residuals(*this, values.terms, rhs, system.derivative(slopes, fit.y), false);
    if (slope.accuracy.worst_residual() <= std::sqrt(goal.tolerance)) {
      return slope;
    }
  }
  LeastSquares system(residual, values.terms,
                      residual.complex || values.complex() || has_imaginary_part(rhs.sketch.all()));
  system.extend(piece.rank);
  return with_residuals(*this, values.terms, rhs, system.solve(rhs.sketch), true);
}

std::vector<double> norms_of(const Model &model, const SmallMatrix &y) {
  std::vector<double> norms = column_norms(y);
  if (model.gram.rows() == 0) {
    return norms;
  }
  SmallMatrix unit = y;
  for (Index j = 0; j < y.columns(); ++j) {
    for (Complex &entry : unit.column(j)) {
      entry /= norms[j] == 0 ? 1 : norms[j];
    }
  }
  const std::vector<double> squares = quadratic_forms(model.gram, unit);
  for (Index j = 0; j < y.columns(); ++j) {
    norms[j] *= std::sqrt(std::abs(squares[j]));
  }
  return norms;
}

} // namespace infgmres
