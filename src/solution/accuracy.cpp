#include "solution/accuracy.hpp"

#include <tuple>

namespace infgmres {
namespace {

double worst_of(std::span<const Estimate> estimates) {
  return estimates.empty() ? infinity : std::ranges::max(estimates, {}, &Estimate::total).total();
}

} // namespace

double ratio(double a, double b) {
  const double quotient = a == 0 ? 0 : a / b;
  return std::isnan(quotient) ? infinity : quotient;
}

double Estimate::total() const {
  const double both = std::hypot(misfit, floor);
  return std::isnan(both) ? infinity : both;
}

// A right x counts for more than a small residual.
bool Shortfall::better_than(const Shortfall &other) const {
  const auto order = [](const Shortfall &each) {
    return std::tuple(std::max(each.error, aim), each.curable, std::max(each.output, aim),
                      each.residual);
  };
  return order(*this) < order(other);
}

std::shared_ptr<const Accuracy> Accuracy::as_slope() const {
  auto copy = std::make_shared<Accuracy>(*this);
  copy->residuals.clear();
  return copy;
}

double Accuracy::worst_residual() const { return worst_of(residuals); }
double Accuracy::worst_error() const { return worst_of(errors); }

// Where only the error counts, x~ must still leave little of b, unless that is rounding: the solves
// behind an estimate can miss what A nearly annihilates at a distant mu. A resonance magnifies the
// residual by one over the loss factor at most.
double Goal::residual_bound() const {
  constexpr double loosest = 0.1;
  const double usual = bounds_x ? std::min(10 * error_tolerance, loosest) : loosest;
  return bounds_residual ? tolerance : std::min(usual, error_tolerance * sharp_loss);
}

double Goal::output_size(const Accuracy &accuracy, Index place) const {
  const Index count = accuracy.outputs.rows();
  const double size = std::abs(accuracy.outputs.all()[place]);
  const auto marks = [&](const std::vector<char> &flags) {
    return !flags.empty() && flags[place] != 0;
  };
  return marks(vanishing) || marks(accuracy.vanishing)
             ? std::max(size, output_norms[place % count] * accuracy.norms[place / count])
             : size;
}

bool Goal::is_noise(const Accuracy &accuracy, Index place) const {
  const Index count = accuracy.outputs.rows();
  return accuracy.output_errors[place].total() <=
         std::sqrt(epsilon) * output_norms[place % count] * accuracy.norms[place / count];
}

double Goal::output_shortfall(const Accuracy &accuracy, Index place) const {
  return ratio(accuracy.output_errors[place].total(),
               std::max(error_tolerance * output_size(accuracy, place), output_floor));
}

Shortfall Goal::assess(const Accuracy &accuracy) const {
  const Shortfall own = assess_without_slope(accuracy);
  const Shortfall slope = accuracy.slope ? assess_without_slope(*accuracy.slope) : Shortfall{};
  return {own.residual, std::max(own.error, slope.error), std::max(own.output, slope.output),
          std::max(own.curable, slope.curable)};
}

Shortfall Goal::assess_without_slope(const Accuracy &accuracy) const {
  Shortfall shortfall;
  const auto note = [&](double &worst, double over, bool curable) {
    worst = std::max(worst, over);
    if (over > Shortfall::aim && curable) {
      shortfall.curable = std::max(shortfall.curable, over);
    }
  };
  for (std::size_t column = 0; column < accuracy.residuals.size(); ++column) {
    const Estimate &residual = accuracy.residuals[column];
    if (bounds_residual || accuracy.errors.empty()) {
      note(shortfall.residual, residual.total() / tolerance, residual.curable(tolerance));
    } else if (residual.curable(0)) {
      note(shortfall.residual, ratio(residual.misfit, residual_bound() * accuracy.blanks[column]),
           true);
    }
  }
  double unreported = 0;
  for (const Estimate &error : accuracy.errors) {
    if (bounds_x) {
      note(shortfall.error, ratio(error.total(), error_tolerance), error.curable(error_tolerance));
    }
    // At best, outputs converge with the square of the error of x.
    note(unreported,
         bounds_x ? ratio(margin * error.misfit, error_tolerance)
                  : ratio(error.misfit, std::sqrt(error_tolerance)),
         error.curable(0));
  }
  for (Index place = 0; place < std::ssize(accuracy.output_errors); ++place) {
    // No number of vectors helps an output that lies below the noise even with its error added.
    const Estimate &error = accuracy.output_errors[place];
    const double most = error_tolerance * (output_size(accuracy, place) + error.misfit);
    const double bound = Shortfall::aim * std::max(most, output_floor);
    const double over = output_shortfall(accuracy, place);
    const bool above_noise = !(error.floor > bound);
    note(shortfall.output, over, above_noise && error.curable(bound));
    note(unreported, margin * over, above_noise && error.curable(0));
  }
  return shortfall;
}

} // namespace infgmres
