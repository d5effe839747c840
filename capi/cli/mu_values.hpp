#pragma once

#include "arguments.hpp"
#include "library.hpp"

#include <array>
#include <vector>

namespace cli {

struct MuValues {
  std::vector<Complex> values;
  std::vector<std::array<Complex, 2>> ranges; // the ends of each LO:HI:COUNT
};

// From --mu, --mu-log and --mu-file, in the order given.
MuValues read_mu_values(const Arguments &arguments);

} // namespace cli
