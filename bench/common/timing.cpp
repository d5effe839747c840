#include "common/timing.hpp"

#include "library.hpp"

#include <cblas.h>
#include <malloc.h>

#include <algorithm>
#include <fstream>
#include <thread>

namespace bench {
namespace {

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (const std::size_t colon = line.find(": ");
        line.starts_with("model name") && colon != std::string::npos) {
      return line.substr(colon + 2);
    }
  }
  return "unknown processor";
}

} // namespace

void take_turns(const Settings &settings, const Trials &trials, int done, double spent) {
  const double limit = seconds_for_repeats * static_cast<double>(trials.size());
  for (; done < settings.repeats && spent < limit; ++done) {
    for (const std::function<void()> &trial : trials) {
      spent += seconds_of(trial);
    }
  }
}

double best_of(const Settings &settings, const std::function<double()> &trial) {
  double best = HUGE_VAL;
  take_turns(settings, {[&] { best = std::min(best, trial()); }});
  return best;
}

void keep_best(Timing &best, const Timing &trial) {
  const double residual = std::fmax(best.residual, trial.residual);
  if (trial.total() < best.total()) {
    best = trial;
  }
  best.residual = residual;
}

// Not getrusage, whose peak is inherited from the parent.
double peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes) {
      return 1024 * kilobytes;
    }
  }
  cli::fail("cannot read the peak resident size from /proc/self/status");
}

void reset_peak() {
  malloc_trim(0);
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush)) {
    cli::fail("cannot reset the peak resident size through /proc/self/clear_refs");
  }
}

OpenBlasThreads::OpenBlasThreads(int count) : before_(openblas_get_num_threads()) {
  openblas_set_num_threads(count);
}

OpenBlasThreads::~OpenBlasThreads() { openblas_set_num_threads(before_); }

std::string describe_machine() {
  return cli::join("infgmres ", infgmres_version(), " on ", processor_name(), ", ",
                   std::thread::hardware_concurrency(), " processors. ", openblas_get_config(),
                   "; **kernels: ", openblas_get_corename(), "**.");
}

} // namespace bench
