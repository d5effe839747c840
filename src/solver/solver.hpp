#pragma once

#include "family/training.hpp"
#include "solver/adjoint_side.hpp"
#include "solver/checkpoint.hpp"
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
  Solver(const Solver &) = delete;
  Solver &operator=(const Solver &) = delete;
  ~Solver() = default;
  // With the options, targets, outputs and callbacks of another solver, of the same size.
  Solver(const Problem &problem, const Solver &settings, std::shared_ptr<Machine> machine = {});
  // Such a solver for a changed problem. It takes over what of this one still serves.
  [[nodiscard]] std::unique_ptr<Solver> successor(const Problem &problem);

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
  void set_transposed_inner_callback(InnerCallback callback);
  void set_progress_callback(ProgressCallback callback);
  void set_checkpoint(std::optional<std::string> path);

  Outcome iterate(Index steps);
  // Sweeps x, and then w if the options ask for it.
  Outcome solve();
  // For all values of those constants. It leaves the solution as it is.
  std::pair<Family, Outcome> solve_family(std::vector<Parameter> list);
  // Whether w can give all that is asked for, and has fewer columns than so many loads.
  [[nodiscard]] bool outputs_are_smaller_side(Index loads) const {
    return adjoint_.can_replace_x() && builder_.declared().columns.columns() < loads;
  }
  // In place of solve, for loads with one term: sweeps w alone, for its products with them.
  Outcome solve_from_outputs();
  // Sweeps all of w and no x, at those targets.
  std::pair<Solution, Outcome> solve_adjoint(const Targets &targets, double error_tolerance);
  // For a black box that is being fitted: tells the progress callback that there is no new step.
  bool asks_to_stop();
  // From then on there is a solution, x~ = 0.
  void start_from_zero() { builder_.prepare(choose_probes(targets_.samples())); }
  // Adds a black box's misfit to the counters of the latest solve.
  void count_in(const Misfit &misfit);

  [[nodiscard]] Solution solution() const;
  [[nodiscard]] const Builder &builder() const { return builder_; }
  // The one that the solution comes from.
  [[nodiscard]] const Builder &swept() const {
    const Builder *other = course_ == Course::outputs ? adjoint_.builder() : nullptr;
    return other != nullptr ? *other : builder_;
  }

private:
  class Busy;
  // What the latest run has swept: x, both x and w, or w for the outputs alone.
  enum class Course { forward, both, outputs };

  void check_idle() const;
  void apply(std::string_view name, const Options &changed);
  void check_processes_agree(std::string_view call, Index steps);
  void check_ready();
  [[nodiscard]] Complex first_center() const;
  [[nodiscard]] Complex wanted_center(const Builder &side) const;
  void begin_sweep(Builder &side, const Targets &targets);
  bool has_outgrown_scale(Builder &side, const Targets &targets);
  Outcome sweep(Builder &side, const Targets &targets);
  [[nodiscard]] Index bytes() const;
  Outcome sweep_until_done();
  void write_checkpoint();
  // With all its vectors and its adjoint, from what `take` gives of each builder.
  [[nodiscard]] Solution swept_solution(Solution (Builder::*take)() const) const;
  [[nodiscard]] Outcome check_limits(Index steps_needed);
  [[nodiscard]] Outcome report_steps();

  Builder builder_;
  AdjointSide adjoint_{builder_};
  Course course_ = Course::forward;
  std::vector<Index> adjoint_columns_; // of x, if they are w
  Targets targets_;
  std::optional<Complex> first_center_; // unless the options name one; kept from the first solve
  ProgressCallback progress_;
  bool center_changed_ = false;
  bool scale_changed_ = false;
  bool busy_ = false;
  Standing standing_;
  std::pair<Outcome, Standing> of_x_;     // while w is swept
  std::optional<TrainingState> training_; // if the latest run was for a family
  std::string note_;
  std::optional<Checkpoint> checkpoint_;
  std::unique_ptr<Driver> sweep_; // kept after an interruption, to go on as if there had been none
  Builder *sweeping_ = nullptr;   // its builder
};

} // namespace infgmres
