#pragma once

#include "mu_values.hpp"
#include "response.hpp"

namespace cli {

// The response at the values of the range, and at as many between them as its peaks need, in order.
Response sample_adaptively(const Evaluator &evaluator, const MuRange &range);

} // namespace cli
