#pragma once

#include "helmholtz_problem.h"
#include "support/client.hpp"

#include <algorithm>

namespace support {

// The paper's problem, with residuals by the test's own arithmetic.
class Helmholtz {
public:
  Helmholtz(int dimension, Index n)
      : fem_(helmholtz_fem_create(dimension, n), helmholtz_fem_destroy) {}

  // Factors on A and on b.
  void rescale(double a_factor, double b_factor) {
    for (double *values : fem_->values) {
      std::for_each_n(values, fem_->offsets[fem_->n], [=](double &value) { value *= a_factor; });
    }
    std::for_each_n(fem_->b, fem_->n, [=](double &value) { value *= b_factor; });
  }

  [[nodiscard]] Problem problem() const {
    infgmres_problem *raw = nullptr;
    checked(helmholtz_problem_create(fem_.get(), &raw));
    return Problem(raw);
  }

  [[nodiscard]] double residual(double mu, const Vector &x) const {
    std::vector<double> a(fem_->offsets[fem_->n]);
    helmholtz_fem_matrix(fem_.get(), mu, a.data());
    Vector product(fem_->n);
    for (Index row = 0; row < fem_->n; ++row) {
      for (Index entry = fem_->offsets[row]; entry < fem_->offsets[row + 1]; ++entry) {
        product[row] += a[entry] * x[fem_->indices[entry]];
      }
    }
    return relative_error(product, Vector(fem_->b, fem_->b + fem_->n));
  }

  [[nodiscard]] double worst_residual(const Solution &solution, const Vector &mu) const {
    double worst = 0;
    for (const Complex one : mu) {
      const double value = residual(one.real(), solution.at(one));
      worst = value <= worst ? worst : value;
    }
    return worst;
  }

private:
  std::unique_ptr<helmholtz_fem, decltype(&helmholtz_fem_destroy)> fem_;
};

inline Vector helmholtz_band() { return linspace(0, 2.5, 51); }

} // namespace support
