#pragma once

#include "sweep/builder.hpp"

// What a run can tell about itself. The C header documents each.
namespace infgmres {

std::vector<double> history_of(const Run &run, std::string_view name);

struct Pole {
  Complex mu;
  double error;
};

std::vector<Pole> estimate_poles(const Run &run);

std::vector<double> convergence_factors(const Run &run, Index outliers,
                                        std::span<const Complex> mu);

} // namespace infgmres
