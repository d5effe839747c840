// Memory and threads, measured in child processes.
#include "child.hpp"
#include "sections.hpp"

#include <cblas.h>

namespace bench {
namespace {

std::string megabytes(double bytes) { return figure(bytes / 1e6); }

void start_memory_table(Report &report) {
  report.table({"Run", "n", "Total (s)", "Peak resident (MB)", "Without the caller's arrays (MB)",
                "True residual", "Work"});
}

void report_memory(const std::string &name, const ChildResult &child, Report &report) {
  report.row({name, std::to_string(child.n), figure(child.timing.total()),
              megabytes(child.peak_bytes), megabytes(child.growth()),
              report.checked_residual(name, child.timing.residual, child.tolerance),
              child.timing.work});
}

ChildResult report_child(const std::string &name, const Job &job, const Settings &settings,
                         Report &report) {
  ChildResult child = run_child(job, settings);
  report_memory(name, child, report);
  return child;
}

struct Build {
  const char *name;
  int threading;
};

void compare_threads(const Build &build, const std::vector<std::pair<std::string, Job>> &jobs,
                     Settings settings, Report &report) {
  const std::string what = join("OpenBLAS with ", build.name, ": one thread / two, at the least");
  const std::string folder = join(SYSTEM_LIBRARY_FOLDER, "/openblas-", build.name);
  if (!std::filesystem::exists(folder)) {
    report.not_measured(what, join("libopenblas0-", build.name, " is not installed"));
    return;
  }
  double least = HUGE_VAL;
  settings.threads = 2;
  for (auto [name, job] : jobs) {
    job.beside_one_thread = true;
    const ChildResult child = run_child(job, settings, std::vector{"LD_LIBRARY_PATH=" + folder});
    if (child.openblas_threading != build.threading) {
      fail("a child did not load the OpenBLAS in ", folder);
    }
    report.checked_residual(name, child.timing.residual, child.tolerance);
    report.checked_residual(name, child.one_thread.residual, child.tolerance);
    const double ratio = child.one_thread.total() / child.timing.total();
    report.row({build.name, name, figure(child.one_thread.total()), figure(child.timing.total()),
                figure(ratio), child.settings_restored ? "yes" : "**no**"});
    if (!child.settings_restored) {
      report.failure(join(name, " changed the host's thread settings, with ", build.name));
    }
    least = std::min(least, ratio);
  }
  report.at_least(what, least, 1);
}

} // namespace

void cube_section(const Settings &settings, Report &report) {
  const Index n = settings.scaled(64 * 64 * 64);
  report.heading(join("Helmholtz on the cube, ", values_in_a_sweep, " values in [0, 2.5]"));
  start_memory_table(report);
  const ChildResult own = report_child("Default", {"cube", n}, settings, report);
  // In 3D, METIS gives LU less work and less fill than the default ordering.
  const ChildResult lu =
      report_child("`inner=lu`, `ordering=metis`",
                   {"cube", n, {{"inner", "lu"}, {"ordering", "metis"}}}, settings, report);
  report.at_least("Cube, time: `inner=lu` / default", lu.timing.total() / own.timing.total(), 4);
  report.at_least("Cube, memory without the caller's arrays: `inner=lu` / default",
                  lu.growth() / own.growth(), 3);
  report.at_least("Cube, memory of the whole process: `inner=lu` / default",
                  lu.peak_bytes / own.peak_bytes, 3);
}

void million_section(const Settings &settings, Report &report) {
  report.heading(
      join("A million unknowns on the cube, ", values_in_a_sweep, " values in [0, 2.5]"));
  start_memory_table(report);
  const ChildResult own =
      report_child("Default", {"cube", settings.scaled(1'000'000)}, settings, report);
  report.at_most("A million unknowns: GB without the caller's arrays", own.growth() / 1e9, 2);
}

void memory_section(const Settings &settings, Report &report) {
  report.heading("Memory and growth with n");
  start_memory_table(report);
  const auto with_multigrid = [&](Index n) {
    return run_child({"square", settings.scaled(n), {{"inner", "amg"}}}, settings);
  };
  ChildResult small = with_multigrid(large_size / 10);
  ChildResult large = with_multigrid(large_size);
  // One large run fills the time for repeats, so the two take turns a few times more.
  for (int round = 1; round < std::min(settings.repeats, 4); ++round) {
    keep_best(small.timing, with_multigrid(large_size / 10).timing);
    keep_best(large.timing, with_multigrid(large_size).timing);
  }
  report_memory("`inner=amg`", small, report);
  report_memory("`inner=amg`", large, report);
  report.at_most("Ten times the n with `amg`: time", large.timing.total() / small.timing.total(),
                 13);
  report.at_most("Ten times the n with `amg`: memory without the caller's arrays",
                 large.growth() / small.growth(), 11);
}

void threads_section(const Settings &settings, Report &report) {
  // The cube is large enough that its factorization gives threads to BLAS.
  std::vector<std::pair<std::string, Job>> jobs{
      {"Helmholtz", {"square", settings.scaled(medium_size)}},
      {"Smaller Helmholtz, `inner=amg`",
       {"square", settings.scaled(large_size / 10), {{"inner", "amg"}}}},
      {"Cube, `inner=lu`", {"cube", settings.scaled(34 * 34 * 34), {{"inner", "lu"}}}}};
  for (const char *name : {"gun", "concrete", "utrecht"}) {
    if (const std::filesystem::path folder = application_folder(name); !folder.empty()) {
      jobs.push_back({name, {folder}});
    }
  }
  report.heading("One thread and two");
  report.paragraph("LD_LIBRARY_PATH picks the build of OpenBLAS, and no other variable is set. "
                   "Runs on one thread and on two take turns in one process.");
  report.table({"OpenBLAS", "Problem", "One thread (s)", "Two threads (s)", "Ratio",
                "Host's thread settings restored"});
  for (const Build &build : {Build{"pthread", OPENBLAS_THREAD}, Build{"openmp", OPENBLAS_OPENMP}}) {
    compare_threads(build, jobs, settings, report);
  }
}

} // namespace bench
