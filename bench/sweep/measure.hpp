// Times a method from the caller's arrays to the last full x, and checks its answers.
#pragma once

#include "common/command_line.hpp"
#include "common/workload.hpp"

#include <chrono>
#include <cmath>
#include <functional>

namespace bench {

using Values = std::span<const double>;

inline constexpr Index values_in_a_sweep = 1000;
// Columns of x in the buffer that every method writes to.
inline constexpr Index block_columns = 64;
inline constexpr double seconds_for_repeats = 12;
inline constexpr Index least_checks = 33;

template <class Work> double seconds_of(const Work &work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Calls trial() settings.repeats times, or for seconds_for_repeats, and returns the least result.
double best_of(const Settings &settings, const std::function<double()> &trial);

// The same for several trials, which take turns, so that a slow spell of the machine hits them all.
void take_turns(const Settings &settings, const std::vector<std::function<void()>> &trials);

// What a method has once its basis is built.
struct Surrogate {
  // Writes x, n x mu.size(), for some of the values that it was built for.
  std::function<void(Values mu, double *x)> evaluate;
  std::string work; // in words
};

using Method = std::function<Surrogate(const Workload &, Values mu)>;

struct Timing {
  double setup = HUGE_VAL; // seconds before the first x
  double solutions = 0;    // seconds for all x
  double residual = NAN;   // the largest true one among those checked
  std::string work;

  [[nodiscard]] double total() const { return setup + solutions; }
};

// Keeps the faster run, with the worse residual.
void keep_best(Timing &best, const Timing &trial);

class Sweep {
public:
  Sweep(const Workload &workload, Index count, Settings settings);

  [[nodiscard]] const Workload &workload() const { return workload_; }
  [[nodiscard]] const Settings &settings() const { return settings_; }
  [[nodiscard]] Values mu() const { return mu_; }

  // Seconds to form every x.
  double form(const Surrogate &surrogate);
  // Of every x on a small problem, and of least_checks or more, evenly spread, on a large one.
  double worst_residual(const Surrogate &surrogate);

  Timing run(const Method &method, bool checked);
  // The best of several runs. The residuals are those of the first.
  Timing measure(const Method &method);
  // The same for the fastest of several variants, each of which gets one run at first.
  Timing measure_fastest(const std::vector<Method> &variants);

private:
  const Workload &workload_;
  Settings settings_;
  std::vector<double> mu_;
  std::vector<double> block_;
};

// Our solver through the C ABI, with default options but for those given, ready to solve.
cli::Solver prepare_solver(const Workload &workload, Values mu, int threads, Options options = {});
// Solves, and lets the solution live on in the result.
Surrogate finish_solver(const Workload &workload, const cli::Solver &solver);
Method ours(int threads, const Options &options = {});

Surrogate surrogate_of(const Workload &workload, cli::Solution solution);

} // namespace bench
