#pragma once

#include "faults/random_case.hpp"

#include <ostream>

namespace faults {

// Those of errors well above rounding, and how many were far off.
struct Estimates {
  int count = 0;
  int too_low = 0;      // by a factor of 10
  int too_high = 0;     // likewise
  int far_too_high = 0; // by a factor of 100

  void add(const std::vector<double> &estimates, const std::vector<double> &errors) {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      if (errors[i] > 1e-12) {
        ++count;
        too_low += estimates[i] < errors[i] / 10 ? 1 : 0;
        too_high += estimates[i] > errors[i] * 10 ? 1 : 0;
        far_too_high += estimates[i] > errors[i] * 100 ? 1 : 0;
      }
    }
  }

  friend std::ostream &operator<<(std::ostream &out, const Estimates &each) {
    return out << each.count << ", with " << each.too_low << " too low and " << each.too_high
               << " too high by a factor of 10, and " << each.far_too_high << " by 100";
  }
};

struct Tally {
  int problems = 0;
  int converged = 0;
  int well_conditioned = 0;
  int missed = 0; // of those
  std::string misses;
  int warned_of_errors = 0;
  int needless = 0; // of those
  Estimates of_x;
  Estimates of_outputs;
};

// Fails the test if solve or the solution claims an accuracy that it does not have, by residuals
// and solutions that are formed here in extended precision.
void solve_and_check(const RandomCase &run, Tally &tally);

} // namespace faults
