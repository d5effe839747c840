// The commands that read saved files.
#pragma once

#include "arguments.hpp"
#include "diagnostics.hpp"

namespace cli {

void eval(const Arguments &arguments, Diagnostics &diagnostics);
void join_files(const Arguments &arguments);
// What info prints.
std::string description(const Arguments &arguments);

} // namespace cli
