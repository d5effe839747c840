// Clocks, repeated runs and peak memory.
#pragma once

#include "common/command_line.hpp"

#include <chrono>
#include <cmath>
#include <functional>

namespace bench {

inline constexpr double seconds_for_repeats = 12;

template <class Work> double seconds_of(const Work &work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

using Trials = std::vector<std::function<void()>>;

// Runs each trial settings.repeats times, or for about seconds_for_repeats. They take turns, so
// that a slow spell of the machine hits them all. Some rounds may be done, and some seconds spent.
void take_turns(const Settings &settings, const Trials &trials, int done = 0, double spent = 0);

// The same for one trial. Returns its least result.
double best_of(const Settings &settings, const std::function<double()> &trial);

struct Timing {
  double setup = HUGE_VAL; // seconds before the first result
  double solutions = 0;    // seconds for all results
  double residual = NAN;   // the largest true one among those checked
  std::string work;

  [[nodiscard]] double total() const { return setup + solutions; }
};

// Keeps the faster run, with the worse residual.
void keep_best(Timing &best, const Timing &trial);

double peak_resident_bytes();
// Lowers the peak to what is in use now.
void reset_peak();

// OpenBLAS's thread count, as a program of its own would set it.
class OpenBlasThreads {
public:
  explicit OpenBlasThreads(int count);
  OpenBlasThreads(const OpenBlasThreads &) = delete;
  OpenBlasThreads &operator=(const OpenBlasThreads &) = delete;
  ~OpenBlasThreads();

private:
  int before_;
};

// The library's version, the processor and OpenBLAS's kernels, as a sentence.
std::string describe_machine();

} // namespace bench
