#include "child.hpp"

#include <cblas.h>
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <sstream>

namespace bench {
namespace {

// OpenMP is there only if CHOLMOD or OpenBLAS brought it.
template <class Function> Function *openmp(const char *name) {
  return reinterpret_cast<Function *>(dlsym(RTLD_DEFAULT, name));
}

std::array<int, 3> thread_settings() {
  const auto get = [](const char *name) { return openmp<int()>(name) ? openmp<int()>(name)() : 0; };
  return {openblas_get_num_threads(), get("omp_get_max_threads"), get("omp_get_max_active_levels")};
}

// The defaults could be restored by luck.
bool restores_unusual_settings(int threads) {
  openblas_set_num_threads(3);
  for (const char *name : {"omp_set_num_threads", "omp_set_max_active_levels"}) {
    if (auto *set = openmp<void(int)>(name)) {
      set(3);
    }
  }
  const auto before = thread_settings();
  const Workload small = helmholtz(make_mesh(2, 2000));
  Sweep sweep(small, 10, {});
  return std::ranges::all_of(std::array{"cholesky", "lu"}, [&](const char *inner) {
    sweep.form(ours(threads, {{"inner", inner}})(small, sweep.mu()));
    return thread_settings() == before;
  });
}

const char *loaded_library() {
  Dl_info place{};
  return dladdr(infgmres_version(), &place) != 0 ? place.dli_fname : "";
}

void sweep_and_observe(Sweep &sweep, const Job &job, ChildResult &result) {
  const int threads = sweep.settings().threads;
  const auto settings_before = thread_settings();
  Trials trials{[&] {
    Timing timing;
    Surrogate surrogate;
    timing.setup =
        seconds_of([&] { surrogate = ours(threads, job.options)(sweep.workload(), sweep.mu()); });
    timing.solutions = sweep.form(surrogate);
    timing.work = surrogate.work;
    if (result.peak_bytes == 0) {
      result.peak_bytes = peak_resident_bytes();
      timing.residual = sweep.worst_residual(surrogate);
      result.residual_between = sweep.worst_residual(surrogate, true);
    }
    keep_best(result.timing, timing);
  }};
  if (job.beside_one_thread) {
    trials.emplace_back([&, &best = result.one_thread] {
      keep_best(best, sweep.run(ours(1, job.options), std::isnan(best.residual)));
    });
  }
  take_turns(sweep.settings(), trials);
  result.settings_restored =
      thread_settings() == settings_before && restores_unusual_settings(threads);
}

// One list serves the child that writes and the parent that reads.
template <class Visit> void for_each_number(ChildResult &result, const Visit &visit) {
  std::apply([&](auto &...number) { (visit(number), ...); },
             std::tie(result.timing.setup, result.timing.solutions, result.timing.residual,
                      result.one_thread.setup, result.one_thread.solutions,
                      result.one_thread.residual, result.n, result.tolerance,
                      result.residual_between, result.callers_bytes, result.peak_bytes,
                      result.openblas_threading, result.settings_restored));
}

} // namespace

ChildResult run_child(const Job &job, const Settings &settings, const Environment &environment) {
  std::vector<std::string> command{std::filesystem::read_symlink("/proc/self/exe"),
                                   child_flag,
                                   job.problem,
                                   std::to_string(job.n),
                                   std::to_string(static_cast<int>(job.beside_one_thread)),
                                   std::to_string(settings.threads),
                                   std::to_string(settings.repeats),
                                   std::to_string(job.values)};
  for (const auto &[name, value] : job.options) {
    command.insert(command.end(), {name, value});
  }
  std::istringstream lines(output_of(command, environment));
  ChildResult result;
  for_each_number(result, [&]<class Number>(Number &number) {
    std::string line;
    std::getline(lines, line);
    number = static_cast<Number>(std::stod(line));
  });
  std::getline(lines, result.timing.work);
  std::getline(lines, result.library);
  return result;
}

void serve_as_child(std::span<char *const> arguments) {
  if (arguments.size() < 6) {
    fail(child_flag, " is for the benchmark's own use");
  }
  Job job{arguments[0], std::stoll(arguments[1]), {}, std::stoi(arguments[2]) != 0};
  job.values = std::stoll(arguments[5]);
  Settings settings;
  settings.threads = std::stoi(arguments[3]);
  settings.repeats = std::stoi(arguments[4]);
  for (std::size_t i = 6; i + 1 < arguments.size(); i += 2) {
    job.options[arguments[i]] = arguments[i + 1];
  }
  const Workload workload = job.problem == "square" ? helmholtz(make_mesh(2, job.n))
                            : job.problem == "cube" ? helmholtz(make_mesh(3, job.n))
                                                    : read_workload(job.problem);
  Sweep sweep(workload, job.values, settings);
  reset_peak();
  ChildResult result;
  result.callers_bytes = peak_resident_bytes();
  result.n = workload.n;
  result.tolerance = workload.tolerance;
  result.openblas_threading = openblas_get_parallel();
  sweep_and_observe(sweep, job, result);
  std::cout.precision(17);
  for_each_number(result, [](auto number) { std::cout << number << '\n'; });
  std::cout << result.timing.work << '\n' << loaded_library() << '\n';
}

} // namespace bench
