// Our time beside that of the peers, all in this process.
#include "common/plot.hpp"
#include "peers.hpp"
#include "sections.hpp"

#include "inner/iterative/bicgstab.hpp"

#include <numeric>

namespace bench {
namespace {

struct UmfpackTimings {
  Timing in_turn;
  Timing side_by_side;

  [[nodiscard]] const Timing &best() const {
    return in_turn.total() < side_by_side.total() ? in_turn : side_by_side;
  }
};

UmfpackTimings report_umfpack(const UmfpackEach &umfpack, Index count, double tolerance,
                              Report &report) {
  UmfpackTimings both{umfpack.in_turn(count), umfpack.side_by_side(count)};
  report.timing("UMFPACK, one μ at a time", both.in_turn, tolerance);
  report.timing("UMFPACK, one μ a thread", both.side_by_side, tolerance);
  return both;
}

void compare_with_umfpack(const std::string &problem, const UmfpackTimings &umfpack,
                          const Timing &own, double target, Report &report) {
  report.at_least(problem + ": UMFPACK, one μ at a time / infgmres",
                  umfpack.in_turn.total() / own.total(), target);
  report.at_least(problem + ": UMFPACK, one μ a thread / infgmres",
                  umfpack.side_by_side.total() / own.total(), target);
}

Timing report_method(const std::string &name, const Method &method, Sweep &sweep, Report &report) {
  Timing timing = sweep.measure(method);
  report.timing(name, timing, sweep.workload().tolerance);
  return timing;
}

// Seconds for b^T x at every mu, with the projection. The last one is checked against the full x.
double time_outputs(const Sweep &sweep, const cli::Solution &solution, Report &report) {
  const Workload &workload = sweep.workload();
  const Values mu = sweep.mu();
  std::vector<double> outputs(mu.size());
  const double seconds = best_of(sweep.settings(), [&] {
    return seconds_of([&] {
      const auto projected = cli::create<infgmres_solution>(infgmres_solution_project,
                                                            solution.get(), 1, workload.b, 0);
      check(infgmres_solution_evaluate(projected.get(), std::ssize(mu), mu.data(), outputs.data(),
                                       nullptr, 0));
    });
  });
  std::vector<double> x(workload.n);
  check(infgmres_solution_evaluate(solution.get(), 1, &mu.back(), x.data(), nullptr, 0));
  const double expected = std::inner_product(x.begin(), x.end(), workload.b, 0.0);
  if (!(std::abs(outputs.back() - expected) <= 1e-10 * std::abs(expected))) {
    report.failure(join("the output is ", outputs.back(), ", but the full x gives ", expected));
  }
  return seconds;
}

Method plain_bicgstab(int threads) {
  return [=](const Workload &workload, Values mu) -> Surrogate {
    const Assembler assembler(workload);
    const auto pattern = std::make_shared<infgmres::Pattern>();
    pattern->offsets.assign(assembler.offsets().begin(), assembler.offsets().end());
    pattern->columns.assign(assembler.columns().begin(), assembler.columns().end());
    std::vector<double> values;
    assembler.fill(mu[0], values);
    infgmres::Team team(threads);
    const auto solver = make_bicgstab({pattern, {values.begin(), values.end()}},
                                      infgmres::Preconditioner::none, 100'000, team);
    std::vector<double> x(workload.n);
    const Index iterations = solver->solve(workload.b, x.data(), workload.tolerance).iterations;
    return {[x = std::move(x)](Values, double *target) { std::ranges::copy(x, target); },
            join(iterations, " iterations")};
  };
}

} // namespace

std::filesystem::path application_folder(const char *name) {
  const char *data = std::getenv("INFGMRES_DATA");
  return data == nullptr || *data == '\0' ? "" : std::filesystem::path(data) / name;
}

void helmholtz_section(const Settings &settings, Report &report) {
  const Workload workload = helmholtz(make_mesh(2, settings.scaled(medium_size)));
  const double tolerance = workload.tolerance;
  Sweep sweep(workload, values_in_a_sweep, settings);
  report.heading(
      join("Helmholtz, n = ", workload.n, ", ", values_in_a_sweep, " values in [0, 2.5]"));
  report.timings();

  const cli::Solver solver = prepare_solver(workload, sweep.mu(), settings.threads);
  check(infgmres_solver_solve(solver.get()));
  const double outputs = time_outputs(sweep, solution_of(solver), report);
  const Timing own = report_method("infgmres", ours(settings.threads), sweep, report);
  const Timing printed =
      report_method("Algorithm 1 as printed", printed_algorithm(sweep), sweep, report);
  const UmfpackEach umfpack(workload, settings);
  const UmfpackTimings each = report_umfpack(umfpack, values_in_a_sweep, tolerance, report);
  report.paragraph(join("The output bᵀx takes ", figure(1e6 * outputs / values_in_a_sweep),
                        " µs a value, the projection included."));

  report.paragraph("With three values:");
  report.timings();
  Sweep three(workload, 3, settings);
  const Timing own_three = report_method("infgmres", ours(settings.threads), three, report);
  const UmfpackTimings each_three = report_umfpack(umfpack, 3, tolerance, report);

  compare_with_umfpack("Helmholtz", each, own, 300, report);
  report.at_least("Helmholtz: printed algorithm / infgmres", printed.total() / own.total(), 3);
  compare_with_umfpack("Three values", each_three, own_three, 1, report);
  report.at_least("For each μ: UMFPACK at its best / one output", each.best().solutions / outputs,
                  10'000);
}

void plot_section(const Settings &settings, Report &report) {
  const Workload workload = helmholtz(make_mesh(2, settings.scaled(medium_size)));
  Settings once = settings;
  once.repeats = 1;
  const UmfpackEach umfpack(workload, once);
  const Timing many = umfpack.side_by_side(values_in_a_sweep);

  report.heading("Time against the number of values");
  report.paragraph(join("Seconds on Helmholtz with n = ", workload.n,
                        ", from single runs. UMFPACK has one μ a "
                        "thread, and is extrapolated beyond 3 values."));
  const Report::Cells names{"Values", "infgmres", "Algorithm 1 as printed", "UMFPACK for each μ"};
  report.table(names);
  Columns columns(names.size());
  for (const Index count : {1, 3, 10, 100, 1000}) {
    Sweep sweep(workload, count, once);
    Timing each = count <= 3 ? umfpack.side_by_side(count) : many;
    each.solutions *= count <= 3 ? 1 : static_cast<double>(count) / values_in_a_sweep;
    Report::Cells cells{std::to_string(count)};
    columns[0].push_back(static_cast<double>(count));
    for (const Timing &timing : {sweep.measure(ours(settings.threads)),

                                 sweep.measure(printed_algorithm(sweep)), each}) {
      report.checked_residual(names[cells.size()], timing.residual, workload.tolerance);
      columns[cells.size()].push_back(timing.total());
      cells.push_back(figure(timing.total()));
    }
    report.row(cells);
  }

  Plot plot(640, 420);
  plot.command("set logscale xy; set key top left Left reverse");
  plot.command("set xlabel 'values of μ'; set ylabel 'seconds, to the last full x'");
  plot.command(join("set title 'Helmholtz, n = ", workload.n, "'"));
  const std::string data = plot.data(columns);
  std::vector<std::string> curves;
  for (std::size_t i = names.size() - 1; i > 0; --i) {
    curves.push_back(join(data, " using 1:", i + 1, " with linespoints lt ", i, " pt ", 3 + 2 * i,
                          " ps 1 title '", names[i], "'"));
  }
  plot.curves(curves);
  plot.draw(settings.output / "sweep_times");
  report.paragraph("![Time against the number of values](sweep_times.png)");
}

void bicgstab_section(const Settings &settings, Report &report) {
  Workload workload = helmholtz(make_mesh(2, settings.scaled(large_size)));
  workload.low = -1;
  workload.high = 1;
  report.heading(join("Helmholtz, n = ", workload.n, ", beside one BiCGSTAB solve"));
  report.timings();
  const Method whole_band = [&](const Workload &given, Values) {
    const cli::Solver solver = prepare_solver(given, {}, settings.threads);
    check(infgmres_solver_set_interval(solver.get(), given.band(2).data(), 0));
    return finish_solver(given, solver);
  };
  Sweep band(workload, 21, settings);
  const Timing own =
      report_method("infgmres, all of [-1, 1]; x at 21 values", whole_band, band, report);

  Workload at_one = workload;
  at_one.low = 1;
  Sweep single(at_one, 1, settings);
  const Timing plain =
      report_method("Plain BiCGSTAB, μ = 1", plain_bicgstab(settings.threads), single, report);
  report.at_most("Building all of [-1, 1] / one BiCGSTAB solve", own.setup / plain.total(), 0.5);
}

void applications_section(const Settings &settings, Report &report) {
  for (const std::string name : {"gun", "concrete", "utrecht"}) {
    const std::filesystem::path folder = application_folder(name.c_str());
    if (folder.empty()) {
      report.not_measured(name, "INFGMRES_DATA is not set");
      continue;
    }
    const Workload workload = read_workload(folder);
    Sweep sweep(workload, values_in_a_sweep, settings);
    report.heading(join(name, ", n = ", workload.n, ", ", values_in_a_sweep, " values in [",
                        workload.low, ", ", workload.high, "]"));
    report.timings();
    const Timing own = report_method("infgmres", ours(settings.threads), sweep, report);
    const UmfpackTimings each =
        report_umfpack({workload, settings}, values_in_a_sweep, workload.tolerance, report);
    compare_with_umfpack(name, each, own, name == "gun" ? 30 : 1, report);
  }
}

} // namespace bench
