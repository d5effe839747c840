#include "measure.hpp"

#include <algorithm>

namespace bench {
namespace {

constexpr Index entries_to_check = 300'000'000;

template <class Visit> void for_each_block(Values mu, const Visit &visit) {
  for (std::size_t first = 0; first < mu.size(); first += block_columns) {
    visit(mu.subspan(first, std::min<std::size_t>(block_columns, mu.size() - first)));
  }
}

} // namespace

Sweep::Sweep(const Workload &workload, Index count, Settings settings)
    : workload_(workload), settings_(std::move(settings)), mu_(workload.band(count)),
      block_(workload.doubles() * std::min(count, block_columns)) {}

double Sweep::form(const Surrogate &surrogate) {
  return seconds_of(
      [&] { for_each_block(mu_, [&](Values mu) { surrogate.evaluate(mu, block_.data()); }); });
}

double Sweep::worst_residual(const Surrogate &surrogate, bool between) {
  Index entries = 1;
  for (const Term &term : workload_.terms) {
    entries += term.offsets[workload_.n];
  }
  const Index all = std::ssize(mu_);
  const Index count = std::min(all, std::max(least_checks, entries_to_check / entries));
  std::vector<double> sample(count);
  for (Index i = 0; i < count; ++i) {
    const Index k = i * (all - 1) / std::max<Index>(count - 1, 1);
    sample[i] = between ? (mu_[k] + mu_[std::min(k + 1, all - 1)]) / 2 : mu_[k];
  }
  const ResidualCheck residual(workload_);
  double worst = 0;
  for_each_block(sample, [&](Values mu) {
    surrogate.evaluate(mu, block_.data());
    for (std::size_t i = 0; i < mu.size(); ++i) {
      worst = std::max(worst, residual(mu[i], &block_[i * workload_.doubles()], workload_.complex));
    }
  });
  return worst;
}

Timing Sweep::run(const Method &method, bool checked) {
  Timing timing;
  Surrogate surrogate;
  timing.setup = seconds_of([&] { surrogate = method(workload_, mu_); });
  timing.solutions = form(surrogate);
  timing.residual = checked ? worst_residual(surrogate) : NAN;
  timing.work = surrogate.work;
  return timing;
}

Timing Sweep::measure(const Method &method) {
  Timing best = run(method, true);
  take_turns(settings_, {[&] { keep_best(best, run(method, false)); }}, 1, best.total());
  return best;
}

cli::Solver prepare_solver(const Workload &workload, Values mu, int threads, Options options) {
  options.insert(
      {{"threads", std::to_string(threads)}, {"tolerance", option_text(workload.tolerance)}});
  cli::Solver solver = make_solver(make_problem(workload), options);
  check(infgmres_solver_set_targets(solver.get(), std::ssize(mu), mu.data(), 0));
  return solver;
}

Surrogate finish_solver(const Workload &workload, const cli::Solver &solver) {
  const int status = check(infgmres_solver_solve(solver.get()));
  Surrogate surrogate = surrogate_of(workload, solution_of(solver));
  surrogate.work = describe_work(solver, status);
  return surrogate;
}

Method ours(int threads, const Options &options) {
  return [=](const Workload &workload, Values mu) {
    return finish_solver(workload, prepare_solver(workload, mu, threads, options));
  };
}

Surrogate surrogate_of(const Workload &workload, cli::Solution solution) {
  return {
      [solution = std::shared_ptr<infgmres_solution>(std::move(solution)), &workload](Values mu,
                                                                                      double *x) {
        const std::vector<Complex> pairs(mu.begin(), mu.end());
        check(infgmres_solution_evaluate(solution.get(), std::ssize(mu),
                                         workload.complex ? cli::doubles(pairs.data()) : mu.data(),
                                         x, nullptr, workload.flags()));
      },
      ""};
}

} // namespace bench
