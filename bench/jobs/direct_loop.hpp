// A direct solve at every mu, extrapolated from a few values spread over the band.
#pragma once

#include "jobs.hpp"

namespace bench {

struct DirectLoop {
  Timing in_turn;      // one mu at a time
  Timing side_by_side; // one mu on each core
};

// Tries MUMPS and UMFPACK with several settings, adds a row for each, and returns the fastest of
// those that meet the tolerance.
DirectLoop fastest_direct_loop(const Workload &workload, const Request &request, Report &report);

} // namespace bench
