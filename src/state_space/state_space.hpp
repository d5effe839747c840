#pragma once

#include "state_space/pole_model.hpp"

namespace infgmres {

// As infgmres_solution_state_space. A is block diagonal, with blocks of one or two rows.
struct StateSpace : Realization {
  struct Wishes {
    Complex s_per_mu;
    std::optional<Complex> mu = {};
    double tolerance = 0;
    bool may_be_complex = false;
  };

  StateSpace(const Solution &solution, const Wishes &wishes);

  bool complex = false;
  bool stable = true;
  bool passive = false;
  double lowest = 0; // |s| in the band
  double highest = 0;
  double error = 0; // the largest relative one at a sample
  Outcome outcome;
};

} // namespace infgmres
