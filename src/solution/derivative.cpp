// x' solves A x' = b' - A' x, so its error is estimated as that of x is (error_estimate.cpp), and
// has one part more: -A^-1 A' e, for the error e of x. The change d' with the error vectors holds
// what they show of e. The rest of e is given the shapes of errors, and its floor those of noise.
#include "solution/derivative.hpp"

#include "solution/least_squares.hpp"

namespace infgmres {
namespace {

// What all vectors of a piece, with its error vectors, say at one mu.
struct SlopeSamples {
  SmallSolution of_x;
  SmallMatrix slope;  // y'
  SmallMatrix noise;  // -A^-1 A' times those of x
  SmallMatrix shapes; // likewise
};

SmallMatrix sketch_of(const ResidualModel &model, std::span<const Complex> g, Index rank,
                      Index columns) {
  SmallMatrix sketch(model.height(rank), columns);
  for (Index j = 0; j < columns && !g.empty(); ++j) {
    SplitVector sum(model.height(0), true);
    model.add_rhs(g, j, sum);
    for (Index i = 0; i < sum.size(); ++i) {
      sketch(i, j) = sum[i];
    }
  }
  return sketch;
}

SlopeSamples samples_by_galerkin(const Fitter &fitter, const Coefficients &values,
                                 const Coefficients &slopes) {
  const Piece &piece = fitter.piece;
  SlopeSamples samples;
  samples.of_x = GalerkinSystem(fitter.model, nullptr, piece.rank, values.terms)
                     .solve(values.loads, piece.extent);
  const GalerkinSystem whole(fitter.model, nullptr, piece.extent, values.terms);
  samples.slope = whole.derivative(slopes, samples.of_x.extended);
  // It takes as many columns at a time as there are right-hand sides.
  const auto passed = [&](SmallMatrix y) {
    const Coefficients unloaded{slopes.terms, SmallVector(slopes.loads.size())};
    const Index columns = samples.slope.columns();
    for (Index first = 0; first < y.columns(); first += columns) {
      const Index count = std::min(columns, y.columns() - first);
      const SmallMatrix some(y.part(0, y.rows(), first, count));
      const SmallMatrix images = whole.derivative(unloaded, some.enlarged(y.rows(), columns));
      y.assign(0, first, images.part(0, y.rows(), 0, count));
    }
    return y;
  };
  samples.noise = passed(samples.of_x.noise);
  samples.shapes = passed(samples.of_x.shapes);
  return samples;
}

SlopeSamples samples_by_least_squares(const Fitter &fitter, const Coefficients &values,
                                      const Coefficients &slopes) {
  const ResidualModel &model = fitter.model.residual;
  const Index extent = fitter.piece.extent;
  LeastSquares system(model, values.terms, true);
  system.extend(extent);
  const auto response = [&](std::span<const Complex> g, const SmallMatrix &y) {
    SmallMatrix rhs = sketch_of(model, g, extent, y.columns());
    model.subtract_images(slopes.terms, y, rhs);
    return system.solve(rhs);
  };
  SlopeSamples samples;
  samples.of_x = {{},
                  system.solve(sketch_of(model, values.loads, extent, model.columns)),
                  system.noise(),
                  system.shapes(fitter.piece.rank)};
  samples.slope = response(slopes.loads, samples.of_x.extended);
  samples.noise = response({}, samples.of_x.noise);
  samples.shapes = response({}, samples.of_x.shapes);
  return samples;
}

SmallMatrix change_from(const SmallMatrix &y, SmallMatrix extended) {
  for (Index j = 0; j < y.columns(); ++j) {
    add_multiple(-1, y.column(j), extended.column(j));
  }
  return extended;
}

double mean_of(std::span<const double> sizes) {
  return euclidean_norm(sizes) / std::sqrt(static_cast<double>(sizes.size()));
}

class SlopeEstimate {
public:
  SlopeEstimate(const Fitter &fitter, const Coefficients &values, const Coefficients &slopes,
                const Fit &fit, const SmallMatrix &slope, SlopeSamples samples)
      : samples_(std::move(samples)), change_(change_from(slope, samples_.slope)),
        doubt_(fitter.piece.doubt) {
    const Model &model = fitter.model;
    const auto witnessed = [&](const Coefficients &at, bool loaded, const SmallMatrix &y) {
      return witnessed_residual(model.witness, at.terms, loaded ? at.loads : SmallVector(), y);
    };
    SmallMatrix left = witnessed(slopes, true, samples_.of_x.extended);
    add_multiple(1, witnessed(values, false, samples_.slope).all(), left.all());
    const std::vector<double> explained = column_norms(witnessed(values, false, change_));
    const auto &rounding =
        model.balanced_rounding.empty() ? model.residual.rounding : model.balanced_rounding;
    const std::vector<double> own = rounding_in_images(rounding, values.terms, slope);
    const std::vector<double> given = rounding_in_images(rounding, slopes.terms, fit.y);
    const SmallMatrix d = change_from(fit.y, samples_.of_x.extended);
    const double noise = mean_of(column_norms(samples_.of_x.noise));
    const double shapes = mean_of(column_norms(samples_.of_x.shapes));
    shaped_ = shapes > 0;
    const double unit = shaped_ ? shapes : noise;

    for (Index j = 0; j < slope.columns(); ++j) {
      const double floor = own[j] + given[j];
      const double rest = std::max(euclidean_norm(left.column(j)) - 2 * floor, 0.0);
      const double gain = explained[j] > 0 ? euclidean_norm(change_.column(j)) / explained[j] : 0;
      const double length = euclidean_norm(fit.y.column(j));
      const Estimate &of_x = fit.accuracy.errors[j];
      weights_.push_back(
          {ratio(rest * (gain > 0 ? gain : noise), unit),
           ratio(std::max(of_x.misfit * length - euclidean_norm(d.column(j)), 0.0), unit),
           model.share_of_a_direction() * floor, ratio(of_x.floor * length, noise)});
    }
  }

  // The absolute errors, by rows and then right-hand sides, in what `sizes` measures: it takes
  // coordinates, and gives a row of sizes for each norm or output.
  template <class Sizes> [[nodiscard]] std::vector<Estimate> errors(const Sizes &sizes) const {
    const auto means = [&](const SmallMatrix &y) {
      const SmallMatrix all = sizes(y);
      std::vector<double> result(all.rows());
      for (Index i = 0; i < all.rows(); ++i) {
        result[i] = euclidean_norm(SmallMatrix(all.part(i, 1, 0, all.columns())).all()) /
                    std::sqrt(static_cast<double>(all.columns()));
      }
      return result;
    };
    const SmallMatrix change = sizes(change_);
    const std::vector<double> noise = means(samples_.of_x.noise);
    const std::vector<double> passed_noise = means(samples_.noise);
    const std::vector<double> shapes = shaped_ ? means(samples_.of_x.shapes) : noise;
    const std::vector<double> passed_shapes = shaped_ ? means(samples_.shapes) : passed_noise;
    std::vector<Estimate> all;
    for (Index j = 0; j < change.columns(); ++j) {
      const Weights &weight = weights_[j];
      for (Index i = 0; i < change.rows(); ++i) {
        all.push_back({doubt_ * (std::abs(change(i, j)) + weight.shapes * shapes[i]) +
                           weight.passed_shapes * passed_shapes[i],
                       weight.noise * noise[i] + weight.passed_noise * passed_noise[i]});
      }
    }
    return all;
  }

private:
  // How much of each kind of sample is in the error of one right-hand side.
  struct Weights {
    double shapes, passed_shapes, noise, passed_noise;
  };

  SlopeSamples samples_;
  SmallMatrix change_; // d'
  double doubt_;
  bool shaped_ = false;
  std::vector<Weights> weights_;
};

SlopeSamples samples_at(const Fitter &fitter, const Coefficients &values,
                        const Coefficients &slopes) {
  if (fitter.model.has_projection()) {
    SlopeSamples samples = samples_by_galerkin(fitter, values, slopes);
    if (all_finite(samples.slope.all()) && all_finite(samples.noise.all())) {
      return samples;
    }
  }
  return samples_by_least_squares(fitter, values, slopes);
}

} // namespace

Fit judged_derivative(const Fitter &fitter, const Coefficients &values, const Coefficients &slopes,
                      const Fit &fit) {
  Fit slope = fitter.derivative(values, slopes, fit);
  Accuracy &accuracy = slope.accuracy;
  const auto outputs = [&](const SmallMatrix &y) {
    return product(fitter.outputs.part(0, fitter.outputs.rows(), 0, y.rows()), y);
  };
  accuracy.outputs = outputs(slope.y);
  accuracy.norms = norms_of(fitter.model, slope.y);
  if (fitter.piece.extent == 0 || fit.accuracy.errors.empty() || !all_finite(slope.y.all())) {
    slope.shortfall.residual = accuracy.worst_residual() / std::sqrt(fitter.goal.tolerance);
    slope.shortfall.curable = slope.shortfall.met() ? 0 : slope.shortfall.residual;
    return slope;
  }

  const SlopeEstimate estimate(fitter, values, slopes, fit, slope.y,
                               samples_at(fitter, values, slopes));
  accuracy.output_errors = estimate.errors(outputs);
  accuracy.errors = estimate.errors([&](const SmallMatrix &y) {
    SmallMatrix row(1, y.columns());
    std::ranges::copy(norms_of(fitter.model, y), row.all().begin());
    return row;
  });
  for (Index j = 0; j < slope.y.columns(); ++j) {
    Estimate &error = accuracy.errors[j];
    error = {ratio(error.misfit, accuracy.norms[j]), ratio(error.floor, accuracy.norms[j])};
  }
  slope.shortfall = fitter.goal.assess(*accuracy.as_slope());
  return slope;
}

} // namespace infgmres
