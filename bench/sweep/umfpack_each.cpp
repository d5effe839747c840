#include "direct.hpp"
#include "peers.hpp"

#include "inner/assembly.hpp"

#include <umfpack.h>

#include <array>
#include <optional>

namespace bench {
namespace {

constexpr Index values_in_a_trial = 2;
constexpr Index values_measured = 6;

Index rounds(Index count, int workers) { return (count + workers - 1) / workers; }

// With 32-bit indices, which are the faster ones. UMFPACK takes our rows for its columns.
class Analysis {
public:
  Analysis(const Workload &workload, const UmfpackEach::Choices &choices)
      : complex_(workload.complex), problem_(core_problem(workload)),
        assembler_(problem_, infgmres::Ordering::amd, serial_) {
    umfpack_di_defaults(control_.data());
    control_[UMFPACK_IRSTEP] = 0;
    control_[UMFPACK_ORDERING] = choices.metis ? UMFPACK_ORDERING_METIS : UMFPACK_ORDERING_AMD;
    control_[UMFPACK_STRATEGY] =
        choices.symmetric ? UMFPACK_STRATEGY_SYMMETRIC : UMFPACK_STRATEGY_UNSYMMETRIC;
    rhs_.assign({workload.b, workload.n, false}, complex_);

    const infgmres::SparseMatrix a = assembler_.matrix_at(workload.band(1)[0], complex_);
    offsets_.assign(a.pattern->offsets.begin(), a.pattern->offsets.end());
    const int *columns = a.pattern->columns.data();
    const int n = static_cast<int>(workload.n);
    require(complex_ ? umfpack_zi_symbolic(n, n, offsets_.data(), columns, a.values.data(), nullptr,
                                           &symbolic_, control_.data(), nullptr)
                     : umfpack_di_symbolic(n, n, offsets_.data(), columns, a.values.data(),
                                           &symbolic_, control_.data(), nullptr));
  }
  Analysis(const Analysis &) = delete;
  Analysis &operator=(const Analysis &) = delete;
  ~Analysis() { (complex_ ? umfpack_zi_free_symbolic : umfpack_di_free_symbolic)(&symbolic_); }

  // Several threads may call it at once.
  void solve(double mu, double *x) const {
    const infgmres::SparseMatrix a = assembler_.matrix_at(mu, complex_);
    const int *columns = a.pattern->columns.data();
    const double *control = control_.data();
    void *numeric = nullptr;
    int status = 0;
    if (complex_) {
      require(umfpack_zi_numeric(offsets_.data(), columns, a.values.data(), nullptr, symbolic_,
                                 &numeric, control, nullptr));
      status = umfpack_zi_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, nullptr, x, nullptr,
                                rhs_.data(), nullptr, numeric, control, nullptr);
      umfpack_zi_free_numeric(&numeric);
    } else {
      require(umfpack_di_numeric(offsets_.data(), columns, a.values.data(), symbolic_, &numeric,
                                 control, nullptr));
      status = umfpack_di_solve(UMFPACK_Aat, nullptr, nullptr, nullptr, x, rhs_.data(), numeric,
                                control, nullptr);
      umfpack_di_free_numeric(&numeric);
    }
    require(status);
  }

private:
  static void require(int status) {
    if (status < 0) {
      fail("UMFPACK failed with status ", status);
    }
  }

  bool complex_;
  infgmres::Problem problem_;
  infgmres::Team serial_{1};
  DirectSolver assembler_;
  infgmres::Vector rhs_;
  std::vector<int> offsets_;
  std::array<double, UMFPACK_CONTROL> control_{};
  void *symbolic_ = nullptr;
};

Timing run(const Workload &workload, const UmfpackEach::Choices &choices, Index count,
           int workers) {
  const std::vector<double> mu = workload.band(count);
  std::vector<double> x(workload.doubles() * count);
  const OpenBlasThreads blas_threads(choices.blas_threads);
  std::optional<Analysis> analysis;
  Timing timing;
  timing.setup = seconds_of([&] { analysis.emplace(workload, choices); });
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
  survey({.metis = false});
  survey({.metis = true});
  survey({.metis = best_for(1000, 1).metis, .symmetric = false});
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
           choices.metis ? ", METIS, " : ", AMD, ", choices.symmetric ? "" : "un",
           "symmetric strategy, BLAS threads: ", choices.blas_threads);
  return best;
}

} // namespace bench
