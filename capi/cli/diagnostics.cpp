#include "diagnostics.hpp"

#include "library.hpp"

#include <unistd.h>

#include <cinttypes>
#include <cstdio>
#include <new>

namespace cli {
namespace {

constexpr int progress_width = 40;

int show_progress(void * /*context*/, int64_t step, double residual) {
  std::fprintf(stderr, "\rstep %6" PRId64 "  residual %-9.2e", step, residual);
  return 0;
}

} // namespace

void Diagnostics::attempt(const std::function<void()> &step) {
  try {
    step();
    return;
  } catch (const std::bad_alloc &) {
    std::fputs("infgmres: error: out of memory\n", stderr);
  } catch (const std::exception &error) {
    std::fprintf(stderr, "infgmres: error: %s\n", error.what());
  }
  failed_ = true;
}

void Diagnostics::note(int status) {
  if (check(status) > 0 && !warned_) {
    std::fputs(join("infgmres: warning: ", last_message(), "\n").c_str(), stderr);
    warned_ = true;
  }
}

int solve_with_progress(infgmres_solver *solver) {
  if (isatty(STDERR_FILENO) == 0) {
    return infgmres_solver_solve(solver);
  }
  check(infgmres_solver_set_progress_callback(solver, show_progress, nullptr));
  const int status = infgmres_solver_solve(solver);
  std::fprintf(stderr, "\r%*s\r", progress_width, "");
  return status;
}

} // namespace cli
