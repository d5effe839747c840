#include "progress.hpp"

#include "interruption.hpp"
#include "library.hpp"
#include "platform/files.hpp"

#include <array>
#include <chrono>
#include <cinttypes>
#include <cmath>
#include <cstdio>

namespace cli {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

struct Progress {
  const infgmres_solver *solver;
  bool shown = platform::is_terminal(stderr);
  Clock::time_point start = Clock::now();
  Clock::time_point next_line = start;
  int width = 0; // of the line that is shown
};

int show(void *context, int64_t step, double /*residual*/) {
  Progress &progress = *static_cast<Progress *>(context);
  const Clock::time_point now = Clock::now();
  if (interrupted() || !progress.shown || now < progress.next_line) {
    return interrupted() ? 1 : 0;
  }
  progress.next_line = now + 100ms;
  int64_t targets = 0;
  int64_t done = 0;
  double part = 0;
  infgmres_solver_get_int(progress.solver, "targets", &targets);
  infgmres_solver_get_int(progress.solver, "targets_done", &done);
  infgmres_solver_get_real(progress.solver, "progress", &part);

  std::array<char, 64> left{};
  if (part > 0.01) {
    const double seconds =
        std::chrono::duration<double>(now - progress.start).count() * (1 - part) / part;
    const bool minutes = seconds > 120;
    std::snprintf(left.data(), left.size(), ", about %.0f %s left",
                  std::ceil(minutes ? seconds / 60 : seconds), minutes ? "min" : "s");
  }
  int64_t direct = 0;
  const char *reason = "";
  infgmres_solver_get_int(progress.solver, "direct_solves", &direct);
  infgmres_solver_get_string(progress.solver, "direct_reason", &reason);
  const std::string why =
      direct > 0 ? ", " + std::to_string(direct) + " direct (" + reason + ")" : "";
  std::fprintf(stderr, "\r%*s\r", progress.width, "");
  progress.width =
      std::fprintf(stderr, "step %" PRId64 ": %" PRId64 " of %" PRId64 " targets done%s%s", step,
                   done, targets, why.c_str(), left.data());
  return 0;
}

} // namespace

int run_with_progress(infgmres_solver *solver, const std::function<int()> &solve) {
  outlive_first_signal();
  Progress progress{solver};
  check(infgmres_solver_set_progress_callback(solver, show, &progress));
  const int status = solve();
  if (progress.shown) {
    std::fprintf(stderr, "\r%*s\r", progress.width, "");
  }
  check(infgmres_solver_set_progress_callback(solver, nullptr, nullptr));
  return status;
}

} // namespace cli
