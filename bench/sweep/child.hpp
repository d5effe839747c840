// Runs of our solver in a process of their own, for their memory or with another library.
#pragma once

#include "common/process.hpp"
#include "measure.hpp"

namespace bench {

inline constexpr const char *child_flag = "--child";

struct Job {
  std::string problem; // "square", "cube", or a folder for read_workload
  Index n = 0;
  Options options = {};
  bool beside_one_thread = false; // takes turns with runs on one thread
  Index values = values_in_a_sweep;
};

struct ChildResult {
  Timing timing;
  Timing one_thread;
  Index n = 0;
  double tolerance = 0;
  double residual_between = 0; // the largest true one halfway between targets
  std::string library;         // the file that it loaded
  double callers_bytes = 0;    // resident with the caller's arrays and buffer alone
  double peak_bytes = 0;       // resident
  int openblas_threading = 0;
  bool settings_restored = false; // the defaults, and unusual ones too

  [[nodiscard]] double growth() const { return peak_bytes - callers_bytes; }
};

ChildResult run_child(const Job &job, const Settings &settings,
                      const Environment &environment = {});

// Takes the arguments after child_flag.
void serve_as_child(std::span<char *const> arguments);

} // namespace bench
