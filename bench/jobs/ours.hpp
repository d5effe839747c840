// Our solver through the C ABI, with default options but for those given.
#pragma once

#include "common/timing.hpp"
#include "outputs.hpp"

namespace bench {

struct Run {
  Timing timing; // from the caller's arrays to all outputs
  int status = INFGMRES_OK;
  double peak_bytes = 0; // resident, beyond the caller's arrays
  Outputs outputs;
};

// Keeps only the outputs, so it has no true residual.
Run run_ours(const Workload &workload, Index count, int threads, Options options = {});

// The seconds of a solve, and those of its steps for the error estimate.
struct CheckTime {
  double all = 0;
  double checks = 0;
};

CheckTime time_checks(const Workload &workload, int threads);

} // namespace bench
