#include "jobs.hpp"
#include "modal.hpp"
#include "ours.hpp"

#include <optional>

namespace bench {
namespace {

struct Variant {
  std::string name;
  const Workload &workload;
  Index values;
  Options options = {};
};

// The best run of each variant. They take turns.
std::vector<Run> best_runs(const std::vector<Variant> &variants, const Request &request,
                           Report &report) {
  std::vector<Run> best(variants.size());
  Trials trials;
  for (std::size_t k = 0; k < variants.size(); ++k) {
    trials.emplace_back([&, k] {
      const Variant &variant = variants[k];
      Run run = run_ours(variant.workload, variant.values, request.threads, variant.options);
      if (run.timing.total() < best[k].timing.total()) {
        best[k] = std::move(run);
      }
    });
  }
  take_turns(request, trials);
  for (std::size_t k = 0; k < variants.size(); ++k) {
    // Outputs that have decayed to noise get a warning, and are no fault of the run.
    if (best[k].status == INFGMRES_WARNING_ACCURACY) {
      best[k].timing.work += ", warns of an error";
    } else if (best[k].status != INFGMRES_OK) {
      report.failure(join(variants[k].name, " ended with ", infgmres_status_name(best[k].status)));
    }
  }
  return best;
}

std::vector<Run> report_runs(const std::vector<Variant> &variants, const Request &request,
                             Report &report) {
  std::vector<Run> runs = best_runs(variants, request, report);
  report.table({"Run", "Values", "Total (s)", "Peak without the caller's arrays (MB)", "Work"});
  for (std::size_t k = 0; k < runs.size(); ++k) {
    report.row({variants[k].name, std::to_string(variants[k].values),
                figure(runs[k].timing.total()), figure(runs[k].peak_bytes / 1e6),
                runs[k].timing.work});
  }
  return runs;
}

double ratio(const Run &one, const Run &other) { return one.timing.total() / other.timing.total(); }

} // namespace

void direct_section(const Job &job, const Request &request, Report &report) {
  constexpr double longest_loop = 15;
  const Options always{{"direct", "always"}};
  std::vector<std::pair<double, double>> loops; // values and seconds
  const auto note = [&](Index values, const Run &run) {
    loops.emplace_back(values, run.timing.total());
  };
  const auto predict = [&](Index values) {
    const auto [few, quick] = loops.front();
    const auto [many, slow] = loops.back();
    return std::lerp(quick, slow, (static_cast<double>(values) - few) / (many - few));
  };
  report.table({"Values", "Default (s)", "`direct=always` (s)", "Work by default"});
  for (const Index values : {3, 30, 1000}) {
    const std::string name = join(job.name, ", ", values, " values");
    const bool extrapolated = !loops.empty() && predict(values) > longest_loop;
    std::vector<Variant> variants{{name, job.workload, values}};
    if (!extrapolated) {
      variants.push_back({name + ", direct=always", job.workload, values, always});
    }
    if (loops.empty()) {
      variants.push_back(
          {job.name + ", direct=always", job.workload, values + request.samples, always});
    }
    const std::vector<Run> runs = best_runs(variants, request, report);
    for (std::size_t k = 1; k < runs.size(); ++k) {
      note(variants[k].values, runs[k]);
    }
    const double own = runs[0].timing.total();
    const double loop = extrapolated ? predict(values) : runs[1].timing.total();
    report.row({std::to_string(values), figure(own),
                figure(loop) + (extrapolated ? " (extrapolated)" : ""), runs[0].timing.work});
    if (own >= 1) {
      report.at_most(name + ": default / `direct=always`", own / loop, 1.25);
    }
  }
}

void band_section(const Job &job, const Request &request, Report &report) {
  // By Weyl's law, the resonances below mu grow as mu^2 in a plane and as mu^3 in space.
  const std::map<std::string, double> dimensions{{"room", 3}, {"seismic", 2}};
  if (!dimensions.contains(job.name)) {
    fail("the resonances can be counted for room and seismic alone");
  }
  const double dimension = dimensions.at(job.name);
  const Workload &whole = job.workload;
  Workload part = whole;
  part.high =
      std::pow(std::lerp(std::pow(whole.low, dimension), std::pow(whole.high, dimension), 0.25),
               1 / dimension);
  const std::vector<Run> runs =
      report_runs({{join(job.name, " up to ", figure(part.high)), part, whole.values},
                   {join(job.name, " up to ", figure(whole.high)), whole, whole.values}},
                  request, report);
  report.at_most(job.name + ", four times the resonances: time", ratio(runs[1], runs[0]), 6);
  report.at_most(job.name + ", four times the resonances: memory",
                 runs[1].peak_bytes / runs[0].peak_bytes, 1.5);
}

void values_section(const Job &job, const Request &request, Report &report) {
  const Index values = job.workload.values;
  const std::vector<Run> runs = report_runs(
      {{job.name, job.workload, values}, {job.name, job.workload, 10 * values}}, request, report);
  report.at_most(job.name + ", ten times the values: time", ratio(runs[1], runs[0]), 2);
}

void check_section(const Job &job, const Request &request, Report &report) {
  const CheckTime time = time_checks(job.workload, request.threads);
  report.table({"Total (s)", "Steps of the check (s)"});
  report.row({figure(time.all), figure(time.checks)});
  report.at_most(job.name + ": time with the check / without", time.all / (time.all - time.checks),
                 1.15);
}

#ifdef WITH_ARPACK
void modal_section(const Job &job, const Request &request, Report &report) {
  constexpr double accuracy = 1e-3;
  const Workload &workload = job.workload;
  const std::vector<double> mu = workload.band(workload.values);
  const Outputs exact = run_ours(workload, workload.values, request.threads).outputs;
  const auto error_of = [&](const Outputs &outputs) {
    return worst_error(outputs, exact, workload.loads);
  };
  const Run own = best_runs(
      {{job.name, workload, workload.values, {{"error_tolerance", option_text(accuracy)}}}},
      request, report)[0];
  report.table({"Method", "Total (s)", "Error of the outputs", "Work"});
  report.row(
      {"infgmres", figure(own.timing.total()), figure(error_of(own.outputs)), own.timing.work});
  if (error_of(own.outputs) > accuracy) {
    report.failure(job.name + " has outputs that miss error_tolerance");
  }

  const OpenBlasThreads threads(request.threads);
  std::optional<Modes> modes;
  const auto superpose = [&](int count) {
    Outputs outputs;
    const double seconds =
        seconds_of([&] { outputs = modes.emplace(workload, count).outputs(mu, count); });
    report.row(
        {"Modal superposition", figure(seconds), figure(error_of(outputs)), join(count, " modes")});
    return seconds;
  };
  // The peer is told afterwards how few modes would have done, and is timed with those.
  double seconds = superpose(request.modes);
  int needed = 1;
  while (needed <= request.modes && modes && error_of(modes->outputs(mu, needed)) > accuracy) {
    ++needed;
  }
  if (needed < request.modes) {
    seconds = superpose(needed);
  }
  report.at_least(join(job.name, ": modal superposition",
                       needed > request.modes ? ", still short of the accuracy," : "",
                       " / infgmres"),
                  seconds / own.timing.total(), 2);
}
#else
void modal_section(const Job &job, const Request & /*request*/, Report &report) {
  report.not_measured(job.name + ": modal superposition", "built without ARPACK or MUMPS");
}
#endif

} // namespace bench
