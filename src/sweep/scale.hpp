#pragma once

#include "formula/formulas.hpp"

#include <optional>

namespace infgmres {

// The scale for targets within `radius` of the center: twice that, as in the paper, but at most 0.8
// of the radius of convergence of the coefficients, as their series show it. Nothing if the center
// is on a pole or branch point of a coefficient, or too near one.
std::optional<double> choose_scale(const Formulas &formulas, Complex center, double radius,
                                   Communicator &communicator);

// For a message about such a center: the text of the first coefficient to blame.
std::string without_series(const Formulas &formulas, Complex center, double radius,
                           Communicator &communicator);

} // namespace infgmres
