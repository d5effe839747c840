#pragma once

#include <optional>
#include <string>
#include <vector>

namespace bench {

// NAME=VALUE for every variable. Without a list, a child has the variables of this process.
using Environment = std::optional<std::vector<std::string>>;

// Runs a program, with no shell, and returns its standard output. Throws unless it succeeds.
std::string output_of(std::vector<std::string> command, Environment environment = {});

} // namespace bench
