// This build beside another one, such as an earlier release. Each run is a child process.
#include "child.hpp"
#include "sections.hpp"

#include <unistd.h>

namespace bench {
namespace {

struct Pair {
  ChildResult own;
  ChildResult other;
};

Pair run_in_turns(const Job &job, const Settings &settings) {
  const std::filesystem::path library = std::filesystem::canonical(settings.baseline);
  std::vector<std::string> variables;
  for (char **variable = environ; *variable != nullptr; ++variable) {
    variables.emplace_back(*variable);
  }
  variables.push_back("LD_PRELOAD=" + library.string());
  Settings once = settings;
  once.repeats = 1;
  const auto run = [&](ChildResult &best, const Environment &environment) {
    if (ChildResult child = run_child(job, once, environment);
        child.timing.total() < best.timing.total()) {
      best = std::move(child);
    }
  };
  Pair pair;
  take_turns(settings, {[&] { run(pair.own, {}); }, [&] { run(pair.other, variables); }});
  if (!std::filesystem::equivalent(pair.other.library, library)) {
    fail("a child did not load ", library.string());
  }
  return pair;
}

void compare_times(const std::string &name, const Job &job, const Settings &settings,
                   Report &report) {
  const auto [own, other] = run_in_turns(job, settings);
  report.timing(name, own.timing, own.tolerance);
  report.timing(name + ", baseline", other.timing, HUGE_VAL);
  report.at_most(name + ": this build / baseline", own.timing.total() / other.timing.total(), 1.15);
}

} // namespace

void baseline_section(const Settings &settings, Report &report) {
  if (settings.baseline.empty()) {
    report.not_measured("This build / baseline", "--baseline is not given");
    return;
  }
  report.heading(join("Beside ", settings.baseline));
  report.timings();
  compare_times("Helmholtz", {"square", settings.scaled(medium_size)}, settings, report);
  compare_times("Cube", {"cube", settings.scaled(64 * 64 * 64)}, settings, report);
  if (application_folder("gun").empty()) {
    report.not_measured("gun: this build / baseline", "INFGMRES_DATA is not set");
    return;
  }
  compare_times("gun", {application_folder("gun")}, settings, report);

  constexpr Index targets = 101;
  Settings once = settings;
  once.repeats = 1;
  report.paragraph(join("The largest true residual halfway between ", targets, " targets:"));
  report.table({"Problem", "Tolerance", "This build", "Baseline"});
  for (const char *name : {"paper_helmholtz", "gun", "concrete", "utrecht", "sandwich_beam"}) {
    const auto [own, other] =
        run_in_turns({.problem = application_folder(name), .values = targets}, once);
    report.row({name, figure(own.tolerance), figure(own.residual_between),
                figure(other.residual_between)});
  }
}

} // namespace bench
