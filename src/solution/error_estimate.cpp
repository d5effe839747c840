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
// That error makes all parts of the change grow, by at most this factor.
constexpr double most_growth = 100;
// What exceeds this multiple of the change may also have another shape, and is spread evenly.
constexpr double growth_of_like_shape = 2;

constexpr double far_above_floor = 100;
constexpr double harmless_fall = 10; // of a coefficient, from its size at the center

// Least squares leaves out the vectors whose images are rounding errors, and x may need them.
constexpr double least_squares_margin = 3;

// In odd units a few entries outweigh all others, and their change is a poor sample of the error.
constexpr double few_entries_margin = 3;

// So is the change by one or two added vectors: it is three times too low at 1.5% of all values.
constexpr Index few_vectors = 2;
constexpr double few_vectors_margin = 2;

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

SmallMatrix change_from(const SmallMatrix &y, const SmallSolution &judge) {
  SmallMatrix change = judge.extended;
  for (Index j = 0; j < y.columns(); ++j) {
    add_multiple(-1, y.column(j), change.column(j));
  }
  return change;
}

// |r| <= |A| |e|, and the floor is epsilon |A| |x|. Without better information, the error is taken
// to be no smaller than the residual.
double least_error(bool informed, const Fit &fit, Index column) {
  const Estimate &residual = fit.balanced_residuals[column];
  const double relative = fit.accuracy.residuals[column].total() / fit.accuracy.blanks[column];
  const double backward = epsilon * ratio(residual.misfit, residual.floor);
  return std::min(informed ? backward : std::max(relative, backward), 1.0);
}

// Far from the center A can be much softer than the solves there could tell, as it is for gradients
// in electromagnetics at low frequencies. Outside the span it is then taken to be as soft as
// within, and more so if the span has softened, but not by more than a coefficient has fallen.
double leverage_at(const Piece &piece, std::span<const Complex> f, double response, double rise) {
  double fall = 1;
  for (std::size_t k = 0; k < piece.center_sizes.size(); ++k) {
    fall = std::max(fall, ratio(piece.center_sizes[k], harmless_fall * std::abs(f[k])));
  }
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

// The errors of one fit.
class Estimator {
public:
  Estimator(const Fitter &fitter, const Coefficients &values, std::span<const RhsSize> rhs,
            const SmallSolution &judge, bool projected, const Fit &fit);

  [[nodiscard]] double response() const { return response_; }
  // Relative, for that right-hand side.
  [[nodiscard]] Estimate of_x(Index j) const;
  // Absolute, in the order of the outputs.
  [[nodiscard]] std::vector<Estimate> of_outputs() const;

private:
  // What is known of one right-hand side, in the norm of the basis.
  struct Column {
    double length = 0;      // of x
    double change = 0;      // from y to the judge's solution with all vectors
    double found = 0;       // the same from the judge's own y, so by the added vectors alone
    double response = 0;    // to a random balanced residual, within the span
    double leverage = 0;    // of a balanced residual, outside it
    double unseen = 0;      // what the added vectors may have missed
    double unexplained = 0; // the least relative error
    double noise = 0;       // the rounding errors in one equation of the small problem

    [[nodiscard]] double growth() const { return 1 + std::min(ratio(unseen, change), most_growth); }
    [[nodiscard]] double shapeless() const {
      return std::max(unseen - growth_of_like_shape * found, 0.0);
    }
  };

  void find_unseen();
  void find_noise(const Coefficients &values);
  [[nodiscard]] Index count() const { return std::ssize(columns_); }
  [[nodiscard]] Index added() const { return fitter_.piece.extent - fitter_.piece.rank; }
  [[nodiscard]] double doubt() const {
    return added() > 0 && added() <= few_vectors ? few_vectors_margin : 1;
  }

  const Fitter &fitter_;
  const Model &model_;
  std::span<const RhsSize> rhs_;
  bool projected_;
  const Fit &fit_;
  double response_;
  SmallMatrix samples_;             // the changes, the two responses, and the shuffled changes
  std::vector<double> plain_norms_; // of those, in the user's units
  std::vector<Column> columns_;
};

Estimator::Estimator(const Fitter &fitter, const Coefficients &values, std::span<const RhsSize> rhs,
                     const SmallSolution &judge, bool projected, const Fit &fit)
    : fitter_(fitter), model_(fitter.model), rhs_(rhs), projected_(projected), fit_(fit),
      response_(root_mean_square(column_norms(judge.noise))), columns_(rhs.size()) {
  const SmallMatrix changes = change_from(fit.y, judge);
  const SmallMatrix own_changes = change_from(judge.y, judge);
  samples_ = side_by_side({&changes, &judge.noise, &judge.shuffled}, fitter.piece.extent);
  plain_norms_ = model_.scaled ? norms_of(model_, samples_) : column_norms(samples_);
  const double rise = std::max(ratio(response_, fitter.piece.center_response), 1.0);
  for (Index j = 0; j < count(); ++j) {
    columns_[j].length = euclidean_norm(fit.y.column(j));
    columns_[j].change = euclidean_norm(changes.column(j));
    columns_[j].found = euclidean_norm(own_changes.column(j));
    // Least squares responds to the plain residual.
    const double plain = fit.accuracy.residuals[j].total() * fit.rhs_norms[j];
    columns_[j].response =
        response_ * (projected ? 1 : ratio(plain, fit.balanced_residuals[j].total()));
    columns_[j].leverage = leverage_at(fitter.piece, values.terms, columns_[j].response, rise);
  }
  find_unseen();
  find_noise(values);
}

void Estimator::find_unseen() {
  // Solves that added nothing say nothing of another residual, and least squares leaves its error
  // where the residual is smallest.
  const bool informed = projected_ && added() > 0;
  for (Index j = 0; j < count(); ++j) {
    Column &column = columns_[j];
    if (const Estimate &residual = fit_.balanced_residuals[j]; residual.curable(0)) {
      const Estimate &plain = fit_.accuracy.residuals[j];
      const bool clueless = !projected_ && added() == 0 && column.change == 0 &&
                            plain.misfit > far_above_floor * plain.floor;
      column.unexplained = clueless ? 1 : least_error(informed, fit_, j);
      column.unseen = std::max({least_leverage * column.leverage * residual.misfit,
                                column.unexplained * column.length, column.found}) -
                      column.found;
    }
  }
}

void Estimator::find_noise(const Coefficients &values) {
  const bool own_rows = projected_ && !model_.balanced_rounding.empty();
  const std::vector<double> in_images = rounding_in_images(
      own_rows ? model_.balanced_rounding : model_.residual.rounding, values.terms, fit_.y);
  for (Index j = 0; j < count(); ++j) {
    Column &column = columns_[j];
    // Rounding errors also reach the directions outside the span that have softened.
    const double softness = column.leverage > fitter_.piece.leverage
                                ? std::max(ratio(column.leverage, column.response), 1.0)
                                : 1;
    // The images outweigh b, unless its terms cancel.
    const double in_load =
        own_rows ? rounding_in_balanced_load(model_, values.loads, j) : rhs_[j].rounding;
    column.noise = std::max(in_images[j], in_load / ResidualModel::roundings_of_a_load) *
                   model_.noise_share * softness * (projected_ ? 1 : least_squares_margin);
  }
}

// With units, x must be right both in those and in the user's.
Estimate Estimator::of_x(Index j) const {
  if (rhs_[j].norm == 0) {
    return {0, 0};
  }
  const Column &column = columns_[j];
  const PlainSize plain = plain_size(model_, fit_.y.column(j), fit_.accuracy.norms[j]);
  const double plain_response = root_mean_square(std::span(plain_norms_).subspan(count(), 2));
  const double plain_change =
      model_.scaled && projected_
          ? few_entries_margin * std::max(plain_norms_[j], plain_norms_[count() + 2 + j])
          : plain_norms_[j];
  const double misfit =
      std::max({ratio(column.change + column.unseen, column.length),
                ratio(plain_change * column.growth(), plain.least_norm), column.unexplained});
  const double floor =
      std::max(ratio(column.noise * response_, column.length),
               ratio(column.noise * plain_response + plain.rounding, plain.least_norm));
  return {doubt() * misfit, floor + rhs_[j].rounding / rhs_[j].weighted};
}

std::vector<Estimate> Estimator::of_outputs() const {
  const Index outputs = fitter_.outputs.rows();
  const Index extent = fitter_.piece.extent;
  std::vector<Estimate> errors(outputs * count(), {0, 0});
  if (outputs == 0) {
    return errors;
  }
  const SmallMatrix seen = product(fitter_.outputs.part(0, outputs, 0, extent), samples_);
  const double margin = model_.scaled ? few_entries_margin : 1;
  SmallVector row(extent);
  for (Index i = 0; i < outputs; ++i) {
    for (Index l = 0; l < extent; ++l) {
      row[l] = fitter_.outputs(i, l);
    }
    const double reach = euclidean_norm(row);
    // What the output sees of a random vector of length 1.
    const double share = reach / std::sqrt(static_cast<double>(extent));
    const double response = std::max(
        least_output_share * reach * response_,
        root_mean_square(std::array{std::abs(seen(i, count())), std::abs(seen(i, count() + 1))}));
    for (Index j = 0; j < count(); ++j) {
      const Column &column = columns_[j];
      // The change of an output can cancel by chance. A second sample of its size hardly does too.
      const double second =
          projected_ ? std::abs(seen(i, count() + 2 + j)) : share * column.change / 10;
      const double misfit =
          std::max(std::abs(seen(i, j)), second) * column.growth() + share * column.shapeless();
      const double floor =
          column.noise * response + 4 * epsilon * reach * column.length +
          std::abs(fit_.accuracy.outputs(i, j)) * (rhs_[j].rounding / rhs_[j].weighted);
      if (rhs_[j].norm != 0) {
        errors[j * outputs + i] = {doubt() * margin * misfit, margin * floor};
      }
    }
  }
  return errors;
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

double rounding_in_balanced_load(const Model &model, std::span<const Complex> g, Index column) {
  double summands = 0;
  for (Index i = 0; i < std::ssize(g); ++i) {
    summands += std::abs(g[i]) *
                euclidean_norm(model.witness.loads.column(i * model.residual.columns + column));
  }
  return ResidualModel::roundings_of_a_load * epsilon * summands;
}

void estimate_errors(const Fitter &fitter, const Coefficients &values, std::span<const RhsSize> rhs,
                     const SmallSolution &judge, bool projected, Fit &fit) {
  const Estimator estimator(fitter, values, rhs, judge, projected, fit);
  fit.response = estimator.response();
  for (Index j = 0; j < fit.y.columns(); ++j) {
    fit.accuracy.errors.push_back(estimator.of_x(j));
  }
  fit.accuracy.output_errors = estimator.of_outputs();
}

} // namespace infgmres
