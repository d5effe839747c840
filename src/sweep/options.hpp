#pragma once

#include "inner/direct/direct_solver.hpp"
#include "inner/iterative/bicgstab.hpp"
#include "krylov/relaxation.hpp"
#include "solution/fit.hpp"

namespace infgmres {

// The first five match the option's choices, and all but the first match INFGMRES_INNER_*.
enum class InnerKind { automatic, lu, cholesky, bicgstab, amg, callback, identity };

// The values of the options. NaN stands for "auto". Their defaults are in the table.
struct Options {
  double tolerance;
  double center;
  double center_imag;
  double scale;
  Extraction extraction;
  InnerKind inner;
  Preconditioner preconditioner;
  Ordering ordering;
  Relaxation relaxation;
  double relaxation_epsilon;
  double relaxation_ell;
  bool identity_shortcut;
  bool equilibrate;
  Index max_steps;
  Index max_centers;
  Index max_inner_iterations;
  Index max_memory;
  Index threads;
};

// All that can be read by name.
struct Readings : Options {
  Index steps;
  Index rank;
  Index factorizations;
  Index inner_iterations;
  Index reductions;
  Index memory;
  double residual;
  InnerKind inner_used;
};

// A row of the table that drives validation, the command's help and the reference page.
struct Setting {
  enum class Type { integer, real, choice };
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

const char *name_of(InnerKind kind);

} // namespace infgmres
