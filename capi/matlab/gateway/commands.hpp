#pragma once

#include "call.hpp"

namespace infgmres_mex {

// Runs the command of that name on the call's arguments.
void run_command(const std::string &name, Call &call);

} // namespace infgmres_mex
