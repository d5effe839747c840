#pragma once

#include "state_space/pole_model.hpp"

namespace infgmres {

// A change of 100% outside the band costs as much as this many allowed errors inside: little for a
// plain fit, which means nothing there, and much for a model that is nearly passive.
inline constexpr double cost_outside_of_a_fit = 0.1;
inline constexpr double cost_outside_once_near = 500;

// Changes the weights of a real and stable model as little as it can, until the model is passive at
// all frequencies in the way that the response is in its band. It gives up once the errors are
// `most_excess` times those allowed, or it has used up the operations in `work_left`. The caller
// holds a BlasThreads.
bool make_passive(PoleModel &model, const Response &response, double most_excess, double &work_left,
                  double cost_outside = cost_outside_of_a_fit);

} // namespace infgmres
