#pragma once

#include "linalg/small_matrix.hpp"

#include <memory>

namespace infgmres {

// A residual or an error, in two parts.
struct Estimate {
  double misfit = infinity; // what more vectors in the basis can remove
  double floor = 0;         // what rounding errors leave

  [[nodiscard]] double total() const;
  // Whether more vectors can still lower it by much, or below the bound.
  [[nodiscard]] bool curable(double bound) const {
    return !(misfit <= (floor > bound ? 3 : 0.5) * floor) || !is_finite(misfit);
  }
};

// What is known of x~ at one mu, for each right-hand side.
struct Accuracy {
  std::vector<Estimate> residuals; // relative to |b|
  std::vector<double> blanks;      // the residuals of x = 0, which row weights can put far above 1
  std::vector<Estimate> errors;    // relative to |x|; empty if there is no estimate
  std::vector<double> norms;
  SmallMatrix outputs;
  std::vector<Estimate> output_errors;   // absolute, in the order of the outputs; empty likewise
  std::vector<char> vanishing;           // as in Goal, but for this mu alone; may be empty
  std::shared_ptr<const Accuracy> slope; // that of dx/dmu, if the goal holds for it too

  // For that member. A bound on residuals is for x alone.
  [[nodiscard]] std::shared_ptr<const Accuracy> as_slope() const;
  [[nodiscard]] double worst_residual() const;
  [[nodiscard]] double worst_error() const; // Inf if there is no estimate
};

// The estimates over their bounds, each at its worst right-hand side or output.
struct Shortfall {
  // solve stays this far below every bound: some six standard deviations of the sketch.
  static constexpr double aim = 0.85;

  double residual = 0;
  double error = 0;
  double output = 0;
  double curable = 0; // the largest that misses the aim and that more vectors can lower, or 0

  [[nodiscard]] double worst() const { return std::max({residual, error, output}); }
  [[nodiscard]] bool met() const { return worst() <= aim; }
  [[nodiscard]] bool better_than(const Shortfall &other) const;
};

// The accuracy that the user asked for.
struct Goal {
  double tolerance = 0;
  bool bounds_residual = true; // false if only the error counts, wherever it has an estimate
  bool bounds_x = true;        // false if only the outputs must meet error_tolerance
  double error_tolerance = infinity;
  double output_floor = 0;
  std::vector<double> output_norms; // |c|
  // For each output of each right-hand side: 1 if direct solves found it zero to working precision.
  // Its error is then relative to |c| |x|.
  std::vector<char> vanishing;
  // More vectors are wanted until what they can remove from an error is this far below its
  // bound. It decides no warning.
  double margin = 1;
  // The loss factor, if it is so small that faint modes matter, and no random load looks for them.
  double sharp_loss = infinity;

  [[nodiscard]] double residual_bound() const;
  [[nodiscard]] Shortfall assess(const Accuracy &accuracy) const;
  [[nodiscard]] Shortfall assess_without_slope(const Accuracy &accuracy) const;

  // All three for that place in the matrix of outputs. Noise is an error that is tiny beside x.
  [[nodiscard]] bool is_noise(const Accuracy &accuracy, Index place) const;
  [[nodiscard]] double output_size(const Accuracy &accuracy, Index place) const;
  [[nodiscard]] double output_shortfall(const Accuracy &accuracy, Index place) const;
};

// a / b, where 0 / 0 is 0 and NaN is Inf.
double ratio(double a, double b);

} // namespace infgmres
