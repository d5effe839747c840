#pragma once

#include "state_space/state_space.hpp"

namespace infgmres {

// The names in a subcircuit, checked.
struct SpiceNames {
  // As in infgmres_solution_spice.
  SpiceNames(const std::string &path, std::string_view given_name, std::string_view given_ports,
             Index count);

  std::string name;
  std::vector<std::string> ports;
};

// For a real model with as many outputs as inputs, taken as an impedance.
std::string subcircuit(const StateSpace &model, const SpiceNames &names);

} // namespace infgmres
