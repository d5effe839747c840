#pragma once

#include "state_space/pole_model.hpp"

namespace infgmres {

// A start for make_passive, which with dozens of ports can mend only small violations. It has about
// those stable poles, and gives up some accuracy. The response is passive itself. The caller holds
// a BlasThreads.
PoleModel nearly_passive(const Response &response, std::vector<State> poles,
                         std::span<const Entry> entries);

} // namespace infgmres
