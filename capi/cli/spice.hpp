#pragma once

#include "diagnostics.hpp"
#include "reports/report.hpp"

namespace cli {

// The subcircuit of --spice, if that is given.
class SpiceFile {
public:
  // Refuses what could not be written, before the solve.
  explicit SpiceFile(const Job &job);

  void write(const Solution &outputs, Diagnostics &diagnostics) const;

private:
  const Argument *file_;
  Complex s_per_mu_;
  std::string ports_; // their names, with spaces between
};

} // namespace cli
