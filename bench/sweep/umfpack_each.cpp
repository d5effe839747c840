#include "peers.hpp"

#include "linalg/team.hpp"

#include <algorithm>
#include <optional>

namespace bench {
namespace {

constexpr Index values_in_a_trial = 2;
constexpr Index values_measured = 6;

Index rounds(Index count, int workers) { return (count + workers - 1) / workers; }

Timing run(const Workload &workload, const UmfpackEach::Choices &choices, Index count,
           int workers) {
  const std::vector<double> mu = workload.band(count);
  std::vector<double> x(workload.doubles() * count);
  const OpenBlasThreads blas_threads(choices.blas_threads);
  std::optional<Umfpack> analysis;
  Timing timing;
  timing.setup = seconds_of([&] { analysis.emplace(workload, choices.analysis); });
  infgmres::Team team(workers);
  timing.solutions = seconds_of([&] {
    team.run(workers, [&](int worker) {
      for (Index i = worker; i < count; i += workers) {
        analysis->solve(mu[i], &x[i * workload.doubles()]);
      }
    });
  });
  const ResidualCheck residual(workload);
  for (Index i = 0; i < count; ++i) {
    timing.residual =
        std::fmax(timing.residual, residual(mu[i], &x[i * workload.doubles()], workload.complex));
  }
  return timing;
}

} // namespace

UmfpackEach::UmfpackEach(const Workload &workload, Settings settings)
    : workload_(workload), settings_(std::move(settings)) {
  // The survey of a small problem is cheap, and the most exposed to noise.
  const auto survey = [&](const Choices &choices) {
    Timing best;
    for (int i = 0; i < settings_.repeats && (i == 0 || best.total() < 0.5); ++i) {
      keep_best(best, run(workload, choices, values_in_a_trial, 1));
    }
    trials_.push_back({choices, best});
  };
  survey({{.metis = false}});
  survey({{.metis = true}});
  survey({{.metis = best_for(1000, 1).analysis.metis, .symmetric = false}});
  Choices threaded = best_for(1000, 1);
  threaded.blas_threads = settings_.threads;
  survey(threaded);
}

UmfpackEach::Choices UmfpackEach::best_for(Index count, int workers) const {
  const auto rank = [&](const Trial &trial) {
    const double share = static_cast<double>(rounds(count, workers)) / values_in_a_trial;
    return std::tuple(workers > 1 && trial.choices.blas_threads > 1,
                      trial.timing.residual > workload_.tolerance,
                      trial.timing.setup + share * trial.timing.solutions);
  };
  return std::ranges::min(trials_, {}, rank).choices;
}

Timing UmfpackEach::measure(Index count, int workers) const {
  const Choices choices = best_for(count, workers);
  const Index measured = std::min(count, rounds(values_measured, workers) * workers);
  Timing best;
  best_of(settings_, [&] {
    Timing timing = run(workload_, choices, measured, workers);
    timing.solutions *= static_cast<double>(rounds(count, workers)) /
                        static_cast<double>(rounds(measured, workers));
    keep_best(best, timing);
    return timing.total();
  });
  best.work =
      join(count, " × lu", measured < count ? join(" (extrapolated from ", measured, ")") : "",
           choices.analysis.metis ? ", METIS, " : ", AMD, ", choices.analysis.symmetric ? "" : "un",
           "symmetric strategy, BLAS threads: ", choices.blas_threads);
  return best;
}

} // namespace bench
