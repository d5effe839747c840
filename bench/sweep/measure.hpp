// Times a method from the caller's arrays to the last full x, and checks its answers.
#pragma once

#include "common/timing.hpp"
#include "common/workload.hpp"

namespace bench {

using Values = std::span<const double>;

inline constexpr Index values_in_a_sweep = 1000;
// Columns of x in the buffer that every method writes to.
inline constexpr Index block_columns = 64;
inline constexpr Index least_checks = 33;

// What a method has once its basis is built.
struct Surrogate {
  // Writes x, n x mu.size(), for some of the values that it was built for.
  std::function<void(Values mu, double *x)> evaluate;
  std::string work; // in words
};

using Method = std::function<Surrogate(const Workload &, Values mu)>;

class Sweep {
public:
  Sweep(const Workload &workload, Index count, Settings settings);

  [[nodiscard]] const Workload &workload() const { return workload_; }
  [[nodiscard]] const Settings &settings() const { return settings_; }
  [[nodiscard]] Values mu() const { return mu_; }

  // Seconds to form every x.
  double form(const Surrogate &surrogate);
  // Of every x on a small problem, and of least_checks or more, evenly spread, on a large one.
  // With `between`, each is taken halfway to the next value of mu.
  double worst_residual(const Surrogate &surrogate, bool between = false);

  Timing run(const Method &method, bool checked);
  // The best of several runs. The residuals are those of the first.
  Timing measure(const Method &method);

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
