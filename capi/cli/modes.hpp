#pragma once

#include "arguments.hpp"
#include "diagnostics.hpp"
#include "formulas.hpp"

#include <optional>

namespace cli {

// The files of --modes and --mode-shapes.
class ModeFiles {
public:
  // Refuses a bad --mode-tolerance or --s-per-mu, before the solve.
  ModeFiles(const Arguments &arguments, const Formulas &formulas);

  // A line for each mode, with its shape in the outputs if the solution's rows are such.
  void write_table(const Solution &solution, Diagnostics &diagnostics) const;

  void write_shapes(const Solution &whole, Diagnostics &diagnostics) const;

private:
  const Argument *table_;
  const Argument *shapes_;
  double tolerance_ = 0; // the library's default
  std::optional<Complex> s_per_mu_;
};

} // namespace cli
