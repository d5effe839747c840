#include "child.hpp"

#include "direct.hpp"

#include <cblas.h>
#include <dlfcn.h>
#include <malloc.h>

#include <array>
#include <fstream>
#include <iostream>
#include <sstream>

namespace bench {
namespace {

// Not getrusage, whose peak is inherited from the parent.
double peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes) {
      return 1024 * kilobytes;
    }
  }
  fail("cannot read the peak resident size from /proc/self/status");
}

// Lowers the peak to what is in use now.
bool reset_peak() {
  malloc_trim(0);
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << "5" << std::flush);
}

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

double peak_of_inner_solver(const Workload &workload, int threads) {
  std::vector<double> x(workload.n);
  const infgmres::Problem problem = core_problem(workload);
  infgmres::Team team(threads);
  DirectSolver direct(problem, infgmres::Ordering::amd, team);
  direct.factor(workload.band(1)[0], false);
  direct.solve(workload.b, x.data());
  x = std::vector<double>();
  reset_peak();
  return peak_resident_bytes();
}

void sweep_and_observe(Sweep &sweep, const Job &job, ChildResult &result) {
  const Workload &workload = sweep.workload();
  const int threads = sweep.settings().threads;
  const auto settings_before = thread_settings();
  const auto reset_at_first_step = [](void *, Index step, double) {
    return step == 1 && !reset_peak() ? 1 : 0;
  };
  std::vector<std::function<void()>> trials{[&] {
    Timing timing;
    Surrogate surrogate;
    cli::Solver solver;
    timing.setup = seconds_of([&] {
      solver = prepare_solver(workload, sweep.mu(), threads, job.options);
      if (job.task == Task::after_setup) {
        check(infgmres_solver_set_progress_callback(solver.get(), reset_at_first_step, nullptr));
      }
      surrogate = finish_solver(workload, solver);
    });
    timing.solutions = sweep.form(surrogate);
    timing.work = surrogate.work;
    if (result.peak_bytes == 0) {
      result.peak_bytes = peak_resident_bytes();
      result.rank = counter(solver, "rank");
      timing.residual = sweep.worst_residual(surrogate);
    }
    keep_best(result.timing, timing);
  }};
  if (job.task == Task::beside_one_thread) {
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
                      result.one_thread.residual, result.n, result.terms, result.rank,
                      result.tolerance, result.callers_bytes, result.peak_bytes,
                      result.openblas_threading, result.settings_restored));
}

} // namespace

ChildResult run_child(const Job &job, const Settings &settings, const Environment &environment) {
  std::vector<std::string> command{std::filesystem::read_symlink("/proc/self/exe"),
                                   child_flag,
                                   job.problem,
                                   std::to_string(job.n),
                                   std::to_string(static_cast<int>(job.task)),
                                   std::to_string(settings.threads),
                                   std::to_string(settings.repeats)};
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
  return result;
}

void serve_as_child(std::span<char *const> arguments) {
  if (arguments.size() < 5) {
    fail(child_flag, " is for the benchmark's own use");
  }
  Job job{arguments[0], std::stoll(arguments[1]), {}, static_cast<Task>(std::stoi(arguments[2]))};
  Settings settings;
  settings.threads = std::stoi(arguments[3]);
  settings.repeats = std::stoi(arguments[4]);
  for (std::size_t i = 5; i + 1 < arguments.size(); i += 2) {
    job.options[arguments[i]] = arguments[i + 1];
  }
  const Workload workload = job.problem == "square" ? helmholtz(make_mesh(2, job.n))
                            : job.problem == "cube" ? helmholtz(make_mesh(3, job.n))
                                                    : read_workload(job.problem);
  Sweep sweep(workload, values_in_a_sweep, settings);
  if (!reset_peak()) {
    fail("cannot reset the peak resident size through /proc/self/clear_refs");
  }
  ChildResult result;
  result.callers_bytes = peak_resident_bytes();
  result.n = workload.n;
  result.terms = std::ssize(workload.terms);
  result.tolerance = workload.tolerance;
  result.openblas_threading = openblas_get_parallel();
  if (job.task == Task::inner_only) {
    result.peak_bytes = peak_of_inner_solver(workload, settings.threads);
  } else {
    sweep_and_observe(sweep, job, result);
  }
  std::cout.precision(17);
  for_each_number(result, [](auto number) { std::cout << number << '\n'; });
  std::cout << result.timing.work << '\n';
}

} // namespace bench
