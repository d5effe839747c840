#include "ours.hpp"

namespace bench {
namespace {

cli::Solver prepare(const Workload &workload, const std::vector<double> &mu, int threads,
                    Options options) {
  options.insert({"threads", std::to_string(threads)});
  if (!options.contains("error_tolerance")) {
    options.insert({"tolerance", option_text(workload.tolerance)});
  }
  cli::Solver solver = make_solver(make_problem(workload), options);
  check(infgmres_solver_set_outputs(solver.get(), workload.loads, workload.b, 0));
  check(infgmres_solver_set_targets(solver.get(), std::ssize(mu), mu.data(), 0));
  return solver;
}

} // namespace

Run run_ours(const Workload &workload, Index count, int threads, Options options) {
  const std::vector<double> mu = workload.band(count);
  const std::vector<Complex> pairs(mu.begin(), mu.end());
  options.insert({"keep", "outputs"});
  Run run;
  run.outputs.resize(workload.loads * workload.loads * count);
  reset_peak();
  const double callers_bytes = peak_resident_bytes();
  cli::Solver solver;
  run.timing.setup = seconds_of([&] {
    solver = prepare(workload, mu, threads, options);
    run.status = check(infgmres_solver_solve(solver.get()));
  });
  run.timing.solutions = seconds_of([&] {
    check(infgmres_solution_evaluate(solution_of(solver).get(), count, cli::doubles(pairs.data()),
                                     cli::doubles(run.outputs.data()), nullptr, INFGMRES_COMPLEX));
  });
  run.peak_bytes = peak_resident_bytes() - callers_bytes;
  run.timing.work = describe_work(solver, run.status);
  return run;
}

CheckTime time_checks(const Workload &workload, int threads) {
  using Clock = std::chrono::steady_clock;
  std::vector<Clock::time_point> ends; // of the set-up, and of each step
  const auto note_end = [](void *context, int64_t, double) {
    static_cast<std::vector<Clock::time_point> *>(context)->push_back(Clock::now());
    return 0;
  };
  cli::Solver solver;
  CheckTime time;
  time.all = seconds_of([&] {
    solver = prepare(workload, workload.band(workload.values), threads, {{"keep", "outputs"}});
    check(infgmres_solver_set_progress_callback(solver.get(), note_end, &ends));
    ends.push_back(Clock::now());
    check(infgmres_solver_solve(solver.get()));
  });
  const std::vector<double> kinds = history(solver, "step_kind");
  for (std::size_t step = 0; step < kinds.size(); ++step) {
    if (static_cast<int>(kinds[step]) == INFGMRES_STEP_CHECK) {
      time.checks += std::chrono::duration<double>(ends.at(step + 1) - ends[step]).count();
    }
  }
  return time;
}

} // namespace bench
