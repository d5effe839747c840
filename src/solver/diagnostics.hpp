#pragma once

#include "sweep/builder.hpp"

// What a solver can tell about itself. The C header documents each.
namespace infgmres {

std::vector<double> history_of(const Builder &builder, std::string_view name);

std::vector<Pole> estimate_poles(const Builder &builder);

std::vector<double> convergence_factors(const Builder &builder, Index outliers,
                                        std::span<const Complex> mu);

} // namespace infgmres
