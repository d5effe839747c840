#pragma once

#include "arguments.hpp"

namespace cli {

// Fails before any work is done if a result could not be written, or would replace an input or
// another result.
void check_destinations(const Arguments &arguments);

} // namespace cli
