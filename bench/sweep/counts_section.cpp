// Steps and iterations, which do not depend on the machine's speed.
#include "sections.hpp"

namespace bench {
namespace {

constexpr Index targets = 101;

// Returns the inner iterations.
Index report_counts(const std::string &name, const Workload &workload, const Options &options,
                    const Settings &settings, Report &report) {
  Sweep sweep(workload, targets, settings);
  const cli::Solver solver = prepare_solver(workload, sweep.mu(), settings.threads, options);
  const double residual = sweep.worst_residual(finish_solver(workload, solver));
  Report::Cells cells{name, std::to_string(workload.n)};
  for (const char *each : {"factorizations", "steps", "inner_iterations"}) {
    cells.push_back(std::to_string(counter(solver, each)));
  }
  cells.push_back(report.checked_residual(name, residual, workload.tolerance));
  report.row(cells);
  return counter(solver, "inner_iterations");
}

} // namespace

void counts_section(const Settings &settings, Report &report) {
  report.heading(join("Counts for ", targets, " values"));
  report.table({"Run", "n", "Set-ups", "Steps", "Inner iterations", "True residual"});
  for (const char *name : {"paper_helmholtz", "gun", "concrete", "utrecht", "sandwich_beam"}) {
    if (const std::filesystem::path folder = application_folder(name); !folder.empty()) {
      report_counts(name, read_workload(folder), {}, settings, report);
    }
  }
  const Workload square = helmholtz(make_mesh(2, settings.scaled(medium_size)));
  report_counts("Helmholtz", square, {}, settings, report);
  report_counts("`inner=bicgstab`", square, {{"inner", "bicgstab"}}, settings, report);
  const Index relaxed = report_counts("`inner=amg`", square, {{"inner", "amg"}}, settings, report);
  const Index fixed = report_counts("`inner=amg`, `relaxation=fixed`", square,
                                    {{"inner", "amg"}, {"relaxation", "fixed"}}, settings, report);
  report.at_most("Multigrid iterations: default / `relaxation=fixed`",
                 static_cast<double>(relaxed) / static_cast<double>(fixed), 0.6);
}

} // namespace bench
