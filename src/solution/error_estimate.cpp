// The error e = A^-1 r is estimated by solving for it. With d the change in x when the error
// vectors are let in, and R the balance of the rows,
//
//   s = |R (r - A d)| / |R A d|        N(e) = N(d) + s |d| N(E) / |E| + floor
//
// for each norm or output N. So A^-1 is taken to magnify the rest of r as it did the part that d
// explains, and to give it the shapes E that errors have. For the norm of the basis that is
// |d| (1 + s). The floor is the small system's response to rounding errors with random phases.
#include "solution/error_estimate.hpp"

namespace infgmres {
namespace {

// The most that a solve with the factors leaves of a residual, over its floor.
constexpr double near_floor = 100;

SmallMatrix side_by_side(std::initializer_list<const SmallMatrix *> parts, Index rows) {
  Index columns = 0;
  for (const SmallMatrix *part : parts) {
    columns += part->columns();
  }
  SmallMatrix all(rows, columns);
  columns = 0;
  for (const SmallMatrix *part : parts) {
    all.assign(0, columns, *part);
    columns += part->columns();
  }
  return all;
}

// In the user's units, the columns of a scaled U can be far larger than x, and cancel in U y. The
// norm of x comes from U^H U, where they cancel in the square.
struct PlainSize {
  double least_norm;
  double rounding;
};

PlainSize plain_size(const Model &model, std::span<const Complex> y, double norm) {
  if (!model.scaled) {
    return {norm, 0};
  }
  std::vector<double> summands;
  summands.reserve(y.size());
  for (Index i = 0; i < std::ssize(y); ++i) {
    summands.push_back((std::abs(y[i].real()) + std::abs(y[i].imag())) *
                       std::sqrt(std::abs(model.gram(i, i).real())));
  }
  const double size = euclidean_norm(summands);
  const double doubt = 3 * std::sqrt(epsilon) * size;
  return {std::max(norm - doubt, epsilon * size), epsilon * size};
}

// The sizes of the sample vectors in one norm, or in one output.
struct Sizes {
  // Of the changes d, the responses to rounding and to noise, and the shapes E.
  std::span<const double> all;

  [[nodiscard]] double noise() const {
    return mean(all.last(SmallSolution::noise_columns + SmallSolution::shape_columns)
                    .first(SmallSolution::noise_columns));
  }
  [[nodiscard]] double shapes() const { return mean(all.last(SmallSolution::shape_columns)); }
  static double mean(std::span<const double> sizes) {
    return euclidean_norm(sizes) / std::sqrt(static_cast<double>(sizes.size()));
  }
};

// What the error of one right-hand side comes from, beside d.
struct Causes {
  double s = 0;
  double unseen = 0;   // s |d|
  double rounding = 0; // in one equation of the small problem
};

// With products in extended precision, entry (i, j) of Galerkin's system is wrong by about epsilon
// times the larger of |A u_i| and |A u_j|. These are the responses to that, for each column of y.
SmallMatrix responses_to_rounding(const Model &model, const Coefficients &values, Index extent,
                                  const SmallMatrix &y) {
  const SmallVector &f = values.terms;
  std::vector<double> rounding;
  for (Index j = 0; j < extent; ++j) {
    for (const SmallMatrix &term : model.witness.terms) {
      rounding.push_back(epsilon * euclidean_norm(term.column(j)));
    }
  }
  std::vector<double> by_columns = rounding_in_images(rounding, f, y);
  for (Index j = 0; j < y.columns(); ++j) {
    by_columns[j] += rounding_in_balanced_load(model, values.loads, j);
  }
  const std::vector<double> lengths = column_norms(y);
  SmallMatrix loads(extent, SmallSolution::noise_columns * y.columns());
  for (Index i = 0; i < extent; ++i) {
    const double by_row = model.noise_share * image_rounding(rounding, f, i);
    for (Index l = 0; l < loads.columns(); ++l) {
      const Index j = l / SmallSolution::noise_columns;
      loads(i, l) = (by_columns[j] + by_row * lengths[j]) * random_phase(i, l);
    }
  }
  GalerkinSystem(model, nullptr, extent, f).solve_leading(loads);
  return loads;
}

std::vector<Causes> causes_of(const Fitter &fitter, const Coefficients &values,
                              const SmallSolution &judge, const SmallMatrix &d, bool projected,
                              const Fit &fit) {
  const Model &model = fitter.model;
  const auto witnessed_norms = [&](std::span<const Complex> g, const SmallMatrix &y) {
    return column_norms(witnessed_residual(model.witness, values.terms, g, y));
  };
  const std::vector<double> explained = witnessed_norms({}, d);
  const std::vector<double> left = witnessed_norms(values.loads, judge.extended);
  const std::vector<double> images = witnessed_norms({}, fit.y);

  // Far from the center A can be much softer than the solves there could tell, as it is for
  // gradients in electromagnetics at low frequencies. The small system shows by how much.
  const double at_center = fitter.piece.center_response;
  const double rise = at_center > 0 ? fit.response / (harmless_rise * at_center) : 1;

  std::vector<Causes> causes(d.columns());
  for (Index j = 0; j < d.columns(); ++j) {
    Causes &cause = causes[j];
    const double floor = fit.balanced_residuals[j].floor;
    const double rest = std::max(left[j] - 2 * floor, 0.0);
    cause.s = ratio(rest, explained[j]);
    // If the error vectors change nothing, x is the only sample of what A^-1 does.
    const double gain = explained[j] > 0 ? euclidean_norm(d.column(j)) / explained[j]
                                         : ratio(euclidean_norm(fit.y.column(j)), images[j]);
    cause.unseen = rest > 0 ? rest * std::max(gain, std::min(gain * rise, fit.response)) : 0;

    // Least squares leaves its error where the residual is smallest, so then nothing is known.
    const Estimate &plain = fit.accuracy.residuals[j];
    if (!projected && explained[j] == 0 && plain.misfit > near_floor * plain.floor) {
      cause.unseen = std::max(cause.unseen, euclidean_norm(fit.y.column(j)));
    }

    // Least squares responds to the plain residual.
    cause.rounding =
        model.share_of_a_direction() * (projected ? floor : plain.floor * fit.rhs_norms[j]);
    // Nothing bounds the part of x along a vector whose image is lost.
    if (judge.singular) {
      cause.rounding =
          std::max(cause.rounding, ratio(euclidean_norm(fit.y.column(j)), fit.response));
    }
  }
  return causes;
}

} // namespace

double unresolved_share(const Model &model, std::span<const Complex> f, const SmallMatrix &noise) {
  const SmallMatrix y(noise.part(0, noise.rows(), 0, 1));
  SmallMatrix residual =
      witnessed_residual(model.witness, model.random_load->f, {}, model.random_load->y);
  // Each mode has about the n-th part of the load's square.
  const double one_mode = euclidean_norm(residual.all()) * model.share_of_a_direction();
  add_multiple(-1, witnessed_residual(model.witness, f, {}, y).all(), residual.all());
  const double floor = rounding_in_images(
      model.balanced_rounding.empty() ? model.residual.rounding : model.balanced_rounding, f, y)[0];
  return ratio(euclidean_norm(residual.all()), std::max(0.1 * one_mode, 10 * floor));
}

void estimate_errors(const Fitter &fitter, const Coefficients &values, std::span<const RhsSize> rhs,
                     const SmallSolution &judge, bool projected, Fit &fit) {
  const Model &model = fitter.model;
  const Index extent = fitter.piece.extent;
  const Index columns = fit.y.columns();
  SmallMatrix d = judge.extended;
  for (Index j = 0; j < columns; ++j) {
    add_multiple(-1, fit.y.column(j), d.column(j));
  }
  const bool extended = projected && model.products == Precision::extended;
  const SmallMatrix rounded =
      extended ? responses_to_rounding(model, values, extent, fit.y) : SmallMatrix(extent, 0);
  const SmallMatrix samples = side_by_side({&d, &rounded, &judge.noise, &judge.shapes}, extent);
  const std::vector<double> lengths = column_norms(samples);
  const Sizes in_basis{lengths};
  fit.response = in_basis.noise();

  const std::vector<Causes> causes = causes_of(fitter, values, judge, d, projected, fit);
  double doubt = fitter.piece.doubt;
  bool may_lack_a_mode = false;
  if (projected && fitter.piece.guarded && model.serves_random_load(extent)) {
    const double unresolved = unresolved_share(model, values.terms, judge.noise);
    doubt *= std::max(unresolved, 1.0);
    // On the peak of a known mode, that residual rises with the response. Otherwise a sharp mode
    // may be missing here, and however faint, it would be most of x. Only a residual near its
    // floor, as at a center, rules that out.
    const double rise =
        euclidean_norm(judge.noise.column(0)) / euclidean_norm(model.random_load->y.all());
    may_lack_a_mode = unresolved > std::max(rise, 1.0);
  }
  const auto error = [&](const Sizes &sizes, Index j, double size, double own_rounding) {
    const Causes &cause = causes[j];
    const double reach = in_basis.shapes() > 0 ? sizes.shapes() / in_basis.shapes()
                                               : ratio(sizes.noise(), in_basis.noise());
    const Estimate &residual = fit.balanced_residuals[j];
    const bool unknown = may_lack_a_mode && residual.misfit > near_floor * residual.floor;
    const double misfit =
        std::max(doubt * (sizes.all[j] + cause.unseen * reach), unknown ? size : 0);
    constexpr Index each = SmallSolution::noise_columns;
    const double at_most =
        extended ? Sizes::mean(sizes.all.subspan(columns + each * j, each)) : infinity;
    const double floor = std::min(cause.rounding * sizes.noise(), at_most) + own_rounding +
                         size * (rhs[j].rounding / rhs[j].weighted);
    return rhs[j].norm == 0 ? Estimate{0, 0} : Estimate{misfit, floor};
  };

  // With units, x must be right both in those and in the user's.
  const std::vector<double> y_lengths = column_norms(fit.y);
  const std::vector<double> plain_lengths = model.scaled ? norms_of(model, samples) : lengths;
  for (Index j = 0; j < columns; ++j) {
    const PlainSize x = plain_size(model, fit.y.column(j), fit.accuracy.norms[j]);
    const Estimate scaled = error(in_basis, j, y_lengths[j], 0);
    const Estimate plain = error({plain_lengths}, j, x.least_norm, x.rounding);
    fit.accuracy.errors.push_back(
        {std::max(ratio(scaled.misfit, y_lengths[j]), ratio(plain.misfit, x.least_norm)),
         std::max(ratio(scaled.floor, y_lengths[j]), ratio(plain.floor, x.least_norm))});
    fit.unexplained.push_back(causes[j].s);
  }

  const Index outputs = fitter.outputs.rows();
  const SmallMatrix seen = product(fitter.outputs.part(0, outputs, 0, extent), samples);
  fit.accuracy.output_errors.resize(outputs * columns);
  std::vector<double> sizes(samples.columns());
  SmallVector row(extent);
  for (Index i = 0; i < outputs; ++i) {
    for (Index l = 0; l < samples.columns(); ++l) {
      sizes[l] = std::abs(seen(i, l));
    }
    for (Index l = 0; l < extent; ++l) {
      row[l] = fitter.outputs(i, l);
    }
    const double cancellation = epsilon * euclidean_norm(row);
    for (Index j = 0; j < columns; ++j) {
      fit.accuracy.output_errors[j * outputs + i] =
          error({sizes}, j, std::abs(fit.accuracy.outputs(i, j)), cancellation * y_lengths[j]);
    }
  }
  fit.change = std::move(d);
}

} // namespace infgmres
