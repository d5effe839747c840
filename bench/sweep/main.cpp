#include "child.hpp"
#include "sections.hpp"

#include <array>
#include <cstdio>

namespace {

using namespace bench;

struct Section {
  Part part;
  void (*run)(const Settings &, Report &);
};

constexpr auto sections = std::to_array<Section>({
    {{"helmholtz", "n = 245,000, beside every peer"}, helmholtz_section},
    {{"plot", "its time against the number of values (needs gnuplot)"}, plot_section},
    {{"bicgstab", "n = 978,000, beside one plain BiCGSTAB solve"}, bicgstab_section},
    {{"cube", "a 64^3 grid, beside inner=lu"}, cube_section},
    {{"applications", "gun, concrete and utrecht, from the folder INFGMRES_DATA"},
     applications_section},
    {{"million", "a 100^3 grid, with default options"}, million_section},
    {{"counts", "steps and inner iterations"}, counts_section},
    {{"memory", "growth of time and memory with n"}, memory_section},
    {{"threads", "one thread and two, with both builds of OpenBLAS"}, threads_section},
    {{"baseline", "in turns with another build, such as an earlier release"}, baseline_section},
});

void describe_run(const Settings &settings, Report &report) {
  report.paragraph("# Sweep benchmark");
  report.paragraph(describe_machine());
  report.paragraph(
      join("Threads: ", settings.threads, ". Sizes are scaled by ", settings.scale,
           ". Times run from the caller's arrays to the last full x, written in blocks of ",
           block_columns, " into one buffer. Each is the best of ", settings.repeats,
           " runs, or of fewer once those have taken ", seconds_for_repeats,
           " s. True residuals are the largest over every x of a small problem, and over at least ",
           least_checks, " of a large one."));
}

int run(std::span<char *const> arguments) {
  Command command{"bench_sweep", "Times infgmres beside what users would run instead.", {}, true};
  for (const Section &section : sections) {
    command.parts.push_back(section.part);
  }
  Settings settings;
  command.flags = {{"--baseline", "FILE", "the libinfgmres.so for baseline", &settings.baseline}};
  const std::vector<std::size_t> chosen = command.parse(arguments, settings);
  if (chosen.empty()) {
    return 0;
  }
  Report report;
  describe_run(settings, report);
  for (const std::size_t index : chosen) {
    const Section &section = sections[index];
    try {
      const double seconds = seconds_of([&] { section.run(settings, report); });
      std::fprintf(stderr, "[%s took %.0f s]\n", section.part.name, seconds);
    } catch (const std::exception &error) {
      report.failure(join(section.part.name, ": ", error.what()));
    }
  }
  report.finish(settings.output / "sweep.md");
  return report.failed() ? 1 : 0;
}

} // namespace

int main(int argc, char **argv) try {
  if (argc > 1 && std::string_view(argv[1]) == child_flag) {
    serve_as_child({argv + 2, argv + argc});
    return 0;
  }
  return run({argv + 1, argv + argc});
} catch (const std::exception &error) {
  std::fprintf(stderr, "bench_sweep: %s\n", error.what());
  return 1;
}
