#pragma once

#include "solution/solution.hpp"
#include "sweep/driver.hpp"

namespace infgmres {

struct ProgressCallback {
  infgmres_progress_callback report = nullptr;
  void *context = nullptr;
};

// What an infgmres_solver does.
class Solver {
public:
  explicit Solver(const Problem &problem) : builder_(problem) {}
  // With the options, targets, outputs and callbacks of another solver, of the same size.
  Solver(const Problem &problem, const Solver &settings);

  // The value is a number or text.
  template <class Value> void set(std::string_view name, Value value) {
    Options changed = builder_.options;
    find_setting(name).set(changed, value);
    apply(name, changed);
  }
  void set_options(const Options &options) { apply({}, options); }
  [[nodiscard]] Readings readings() const;

  void set_targets(Targets targets);
  [[nodiscard]] const Targets &targets() const { return targets_; }
  void set_outputs(Outputs outputs);
  void set_inner_callback(InnerCallback callback);
  void set_progress_callback(ProgressCallback callback);

  Outcome iterate(Index steps);
  Outcome solve();
  // Adds a black box's misfit to the counters of the latest solve.
  void count_in(const Misfit &misfit);

  [[nodiscard]] Solution solution() const;
  [[nodiscard]] const Builder &builder() const { return builder_; }

private:
  class Busy;

  void check_idle() const;
  void apply(std::string_view name, const Options &changed);
  void check_processes_agree(std::string_view call, Index steps);
  [[nodiscard]] Complex wanted_center() const;
  void begin_sweep();
  bool has_outgrown_scale();
  Outcome sweep_until_done();
  [[nodiscard]] Outcome check_limits(Index steps_needed);
  [[nodiscard]] Outcome report_steps();

  Builder builder_;
  Targets targets_;
  Complex first_center_ = 0; // unless the options name one
  ProgressCallback progress_;
  bool center_changed_ = false;
  bool scale_changed_ = false;
  bool busy_ = false;
  Index output_count_ = 0;
  Standing standing_;
  std::string note_;
  std::unique_ptr<Driver> sweep_; // kept after an interruption, to go on as if there had been none
};

} // namespace infgmres
