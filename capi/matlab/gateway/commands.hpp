#pragma once

#include "call.hpp"

#include <map>

namespace infgmres_mex {

// One function a command, by its name.
using Commands = std::map<std::string, void (*)(Call &)>;
Commands problem_commands();
Commands solver_commands();
Commands design_commands();
Commands family_commands();
Commands solution_commands();
Commands mode_commands();

// Runs the command of that name on the call's arguments.
void run_command(const std::string &name, Call &call);

} // namespace infgmres_mex
