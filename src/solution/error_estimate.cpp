// The error e = A^-1 r is estimated by solving for it, in a basis that has been extended by solves
// with the residuals: it is what the solution changes by when those vectors are added. Rounding
// errors are a random right-hand side of their size, sent through the same small system.
#include "solution/error_estimate.hpp"

#include <array>

namespace infgmres {
namespace {

// The added vectors stand for a few residuals, and may miss another's. So an error counts as at
// least this part of what its residual would cause with their leverage.
constexpr double least_leverage = 0.3;
constexpr double harmless_fall = 10; // of a coefficient, from its size at the center

// Least squares leaves out the vectors whose images are rounding errors, and x may need them.
constexpr double least_squares_margin = 3;

// In odd units a few entries outweigh all others, and their change is a poor sample of the error.
constexpr double few_entries_margin = 3;

// An output gets at least this part of the rounding errors of x, even if the span keeps them from
// it.
constexpr double least_output_share = 1e-3;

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

// |r| <= |A| |e|, and the floor is epsilon |A| |x|. Without better information, the error is taken
// to be no smaller than the residual.
double least_error(bool informed, const Fit &fit, Index column) {
  const Estimate &residual = fit.balanced_residuals[column];
  const double relative = fit.accuracy.residuals[column].misfit / fit.accuracy.blanks[column];
  const double backward = epsilon * ratio(residual.misfit, residual.floor);
  return std::min(informed ? backward : std::max(relative, backward), 1.0);
}

// Far from the center A can be much softer than the solves there could tell, as it is for gradients
// in electromagnetics at low frequencies. Outside the span it is then taken to be as soft as
// within, and more so if the span has softened, but not by more than a coefficient has fallen.
double leverage_at(const Piece &piece, std::span<const Complex> f, double response) {
  double fall = 1;
  for (std::size_t k = 0; k < piece.center_sizes.size(); ++k) {
    fall = std::max(fall, ratio(piece.center_sizes[k], harmless_fall * std::abs(f[k])));
  }
  const double rise = std::max(ratio(response, piece.center_response), 1.0);
  return std::max(piece.leverage, std::fmin(piece.leverage * fall, response * rise));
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

double root_mean_square(std::span<const double> numbers) {
  return euclidean_norm(numbers) / std::sqrt(static_cast<double>(numbers.size()));
}

} // namespace

std::vector<double> rounding_in_images(std::span<const double> rounding, std::span<const Complex> f,
                                       const SmallMatrix &y) {
  SmallMatrix errors = y;
  for (Index i = 0; i < y.rows(); ++i) {
    const double size = image_rounding(rounding, f, i);
    for (Index j = 0; j < y.columns(); ++j) {
      errors(i, j) *= size;
    }
  }
  return column_norms(errors);
}

void estimate_errors(const Fitter &fitter, std::span<const Complex> f, std::span<const RhsSize> rhs,
                     const SmallSolution &judge, bool projected, Fit &fit) {
  const Model &model = fitter.model;
  const Index extent = fitter.piece.extent;
  const Index columns = fit.y.columns();
  Accuracy &accuracy = fit.accuracy;

  SmallMatrix e = judge.extended;
  for (Index j = 0; j < columns; ++j) {
    add_multiple(-1, fit.y.column(j), e.column(j));
  }
  const std::vector<double> lengths = column_norms(fit.y);
  const std::vector<double> changes = column_norms(e);
  const double response = root_mean_square(column_norms(judge.noise));
  fit.response = response;
  const double leverage = leverage_at(fitter.piece, f, response);
  // With units, x must be right both in those and in the user's.
  const SmallMatrix samples = side_by_side({&e, &judge.noise, &judge.shuffled}, extent);
  const std::vector<double> plain_norms =
      model.scaled ? norms_of(model, samples) : column_norms(samples);
  const double plain_response =
      root_mean_square(std::span(plain_norms).subspan(columns, judge.noise.columns()));
  std::vector<double> plain_changes(plain_norms.begin(), plain_norms.begin() + columns);
  if (model.scaled && projected) {
    std::ranges::transform(
        plain_changes, std::span(plain_norms).last(columns), plain_changes.begin(),
        [](double one, double other) { return few_entries_margin * std::max(one, other); });
  }

  const bool own_rows = projected && !model.projected_rounding.empty();
  std::vector<double> noise =
      rounding_in_images(own_rows ? model.projected_rounding : model.residual.rounding, f, fit.y);
  // Solves that added nothing say nothing of another residual, and least squares leaves its error
  // where the residual is smallest.
  const bool informed = projected && extent > fitter.piece.rank;
  std::vector<double> unseen(columns);
  const auto growth = [&](Index j) { return 1 + std::min(ratio(unseen[j], changes[j]), 100.0); };
  for (Index j = 0; j < columns; ++j) {
    if (rhs[j].norm == 0) {
      accuracy.errors.push_back({0, 0});
      continue;
    }
    noise[j] *= model.noise_share * (projected ? 1 : least_squares_margin);
    const Estimate &residual = fit.balanced_residuals[j];
    const double unexplained = residual.curable(0) ? least_error(informed, fit, j) : 0;
    const double least = residual.curable(0) ? least_leverage * leverage * residual.misfit : 0;
    unseen[j] = std::max({least, unexplained * lengths[j], changes[j]}) - changes[j];
    const PlainSize plain = plain_size(model, fit.y.column(j), accuracy.norms[j]);
    const double misfit =
        std::max({ratio(changes[j] + unseen[j], lengths[j]),
                  ratio(plain_changes[j] * growth(j), plain.least_norm), unexplained});
    const double floor =
        std::max(ratio(noise[j] * response, lengths[j]),
                 ratio(noise[j] * plain_response + plain.rounding, plain.least_norm));
    accuracy.errors.push_back({misfit, floor + rhs[j].rounding / rhs[j].weighted});
  }

  const Index count = fitter.outputs.rows();
  if (count == 0) {
    return;
  }
  const SmallView outputs = fitter.outputs.part(0, count, 0, extent);
  const SmallMatrix seen = product(outputs, samples);
  accuracy.output_errors.resize(count * columns, {0, 0});
  const double margin = model.scaled ? few_entries_margin : 1;
  SmallVector row(extent);
  for (Index i = 0; i < count; ++i) {
    for (Index l = 0; l < extent; ++l) {
      row[l] = fitter.outputs(i, l);
    }
    const double reach = euclidean_norm(row);
    const double output_response = std::max(
        least_output_share * reach * response,
        root_mean_square(std::array{std::abs(seen(i, columns)), std::abs(seen(i, columns + 1))}));
    for (Index j = 0; j < columns; ++j) {
      // The change of an output can cancel by chance. A second sample of its size hardly does too.
      const double second = projected ? std::abs(seen(i, columns + 2 + j))
                                      : reach * changes[j] / std::sqrt(100.0 * extent);
      const double misfit = std::max(std::abs(seen(i, j)), second) * growth(j);
      const double floor = noise[j] * output_response + 4 * epsilon * reach * lengths[j] +
                           std::abs(accuracy.outputs(i, j)) * (rhs[j].rounding / rhs[j].weighted);
      if (rhs[j].norm != 0) {
        accuracy.output_errors[j * count + i] = {margin * misfit, margin * floor};
      }
    }
  }
}

} // namespace infgmres
