#pragma once

#include <infgmres/infgmres.h>

#include <functional>

namespace cli {

// Prints errors and warnings to standard error, and keeps the exit code.
class Diagnostics {
public:
  // Reports what the step throws, so that one failed step does not cost the results of the others.
  void attempt(const std::function<void()> &step);

  // Throws for an error. Of the warnings it prints the first, which the later ones follow from.
  void note(int status);

  [[nodiscard]] int exit_code() const { return failed_ ? 2 : (warned_ ? 1 : 0); }

private:
  bool warned_ = false;
  bool failed_ = false;
};

// Solves, with a progress line while it runs if standard error is a terminal.
int solve_with_progress(infgmres_solver *solver);

} // namespace cli
