#pragma once

#include "state_space/pole_model.hpp"

namespace infgmres {

// Changes the weights of a real and stable model as little as it can, until the model is passive at
// all frequencies in the way that the response is in its band. It gives up once the errors are
// `most_excess` times those allowed, or it has used up the operations in `work_left`. The caller
// holds a BlasThreads.
bool make_passive(PoleModel &model, const Response &response, double most_excess,
                  double &work_left);

} // namespace infgmres
