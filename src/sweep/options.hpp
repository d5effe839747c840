#pragma once

#include "basis/relaxation.hpp"
#include "inner/inverse.hpp"
#include "solution/piece.hpp"

namespace infgmres {

enum class Direct { automatic, never, always };
enum class Scope { all, outputs };
// Why a target was solved for directly.
enum class DirectReason {
  none,
  requested,
  cheaper,
  stalled,
  rounding,
  small_outputs,
  zero_outputs
};

// The values of the options. NaN stands for "auto". Their defaults are in the table.
struct Options : InnerOptions {
  double tolerance;
  double error_tolerance;
  double output_floor;
  Direct direct;
  bool one_basis;
  Scope goal;
  Scope keep;
  bool adjoint;
  bool derivative;
  double center;
  double center_imag;
  double scale;
  Extraction extraction;
  Relaxation relaxation;
  double relaxation_epsilon;
  double relaxation_ell;
  bool identity_shortcut;
  bool equilibrate;
  Index max_steps;
  Index max_centers;
  Index max_memory;
  Index black_box_samples;
  Index threads;

  bool tolerance_given;

  [[nodiscard]] bool bounds_residual() const {
    return tolerance_given || (std::isnan(error_tolerance) && goal == Scope::all);
  }
  // Gradients are products of x and w, so they need all of both.
  [[nodiscard]] bool bounds_x() const { return goal == Scope::all || adjoint; }
  [[nodiscard]] bool keeps_vectors() const { return keep == Scope::all || adjoint; }
  [[nodiscard]] double error_bound() const {
    return std::isnan(error_tolerance) ? std::sqrt(tolerance) : error_tolerance;
  }
};

// How far solve has come.
struct Standing {
  Index targets = 0;
  Index targets_done = 0;
  double progress = 0;
  double residual = not_a_number;
  double error = not_a_number;
  // The rounding errors in small outputs, if solving for those directly adds a quarter or more.
  double costly_noise = 0;
};

// All that can be read by name.
struct Readings : Options, Standing {
  Index steps;
  Index rank;
  Index pieces;
  Index factorizations;
  Index direct_solves;
  Index inner_iterations;
  Index reductions;
  Index memory;
  InnerKind inner_used;
  DirectReason direct_reason;
  const char *note;
};

// A row of the table that drives validation, the command's help and the reference page.
struct Setting {
  enum class Type { integer, real, choice, note };
  struct Access {
    double (*get)(const Readings &);
    void (*set)(Options &, double); // null for a counter
  };

  const char *name;
  Type type;
  const char *initial;
  const char *help;
  Access access;
  double least = 0;
  double most = 0;
  std::span<const char *const> choices = {};

  [[nodiscard]] const char *type_name() const;

  void set(Options &options, double value) const;
  void set(Options &options, std::string_view text) const;
  [[nodiscard]] Index get_integer(const Readings &readings) const;
  [[nodiscard]] double get_real(const Readings &readings) const;
  [[nodiscard]] const char *get_string(const Readings &readings) const;
};

std::span<const Setting> settings();

// Fails with INFGMRES_ERROR_OPTION and the nearest name.
const Setting &find_setting(std::string_view name);

Options default_options();

// The option relaxation_epsilon, or if that is auto, this fraction of the tolerance.
double relaxation_epsilon(const Options &options, double fraction = 0.1);

// The position of `name`, or a failure with INFGMRES_ERROR_OPTION that suggests the nearest.
Index find_name(const char *kind, std::string_view name, std::span<const std::string_view> names);

} // namespace infgmres
