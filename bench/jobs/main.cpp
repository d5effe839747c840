#include "jobs.hpp"

#include <array>
#include <cstdio>
#include <sstream>

namespace {

using namespace bench;

struct Section {
  Part part;
  void (*run)(const Job &, const Request &, Report &);
  const char *jobs;
};

constexpr const char *all_jobs = "waveguide,housing,room,seismic,board,chip";

constexpr auto sections = std::to_array<Section>({
    {{"direct", "beside direct=always, with 3, 30 and 1,000 values"}, direct_section, all_jobs},
    {{"band", "room and seismic, with four times the resonances"}, band_section, "room,seismic"},
    {{"values", "housing and waveguide, with ten times the values"},
     values_section,
     "housing,waveguide"},
    {{"check", "what the steps for the error estimate add to the time"}, check_section, all_jobs},
    {{"modal", "housing to three digits, beside modal superposition"}, modal_section, "housing"},
    {{"ordering", "our nested dissection beside METIS"}, ordering_section, all_jobs},
});

Job read_job(const std::string &name) {
  for (const char *variable : {"INFGMRES_JOBS", "INFGMRES_DATA"}) {
    if (const char *parent = std::getenv(variable); parent != nullptr) {
      if (const auto folder = std::filesystem::path(parent) / name;
          std::filesystem::exists(folder)) {
        return {name, read_workload(folder)};
      }
    }
  }
  fail("there is no such folder in INFGMRES_JOBS or INFGMRES_DATA");
}

int run(std::span<char *const> arguments) {
  Request request;
  std::string jobs;
  Command command{
      "bench_jobs",
      "Times infgmres on engineering jobs, as their values, band and options change.\n"
      "A job is a folder in INFGMRES_JOBS or INFGMRES_DATA, with the arguments of\n"
      "`infgmres sweep` in arguments.txt. `./bootstrap bench-sweeps write` makes the usual ones.",
      {},
      true,
      {{"--jobs", "A,B", "these jobs, in place of the usual ones", &jobs},
       {"--samples", "N", "direct=always is extrapolated from so many values (6)",
        &request.samples},
       {"--modes", "N", "the most for modal superposition (400)", &request.modes}}};
  command.scaled = false;
  for (const Section &section : sections) {
    command.parts.push_back(section.part);
  }
  const std::vector<std::size_t> chosen = command.parse(arguments, request);
  if (chosen.empty()) {
    return 0;
  }
  Report report;
  report.paragraph("# Jobs benchmark");
  report.paragraph(join(describe_machine(), " Threads: ", request.threads,
                        ". Times run from the caller's arrays to all outputs."));
  for (const std::size_t index : chosen) {
    const Section &section = sections[index];
    std::istringstream names(jobs.empty() ? section.jobs : jobs);
    for (std::string name; std::getline(names, name, ',');) {
      try {
        const double seconds = seconds_of([&] {
          const Job job = read_job(name);
          report.heading(join(section.part.name, ": ", name, ", n = ", job.workload.n,
                              ", loads: ", job.workload.loads, ", values: ", job.workload.values));
          section.run(job, request, report);
        });
        std::fprintf(stderr, "[%s on %s took %.0f s]\n", section.part.name, name.c_str(), seconds);
      } catch (const std::exception &error) {
        report.failure(join(section.part.name, " on ", name, ": ", error.what()));
      }
    }
  }
  report.finish(request.output / "jobs.md");
  return report.failed() ? 1 : 0;
}

} // namespace

int main(int argc, char **argv) try {
  return run({argv + 1, argv + argc});
} catch (const std::exception &error) {
  std::fprintf(stderr, "bench_jobs: %s\n", error.what());
  return 1;
}
