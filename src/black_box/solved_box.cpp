#include "black_box/solved_box.hpp"

#include "base/hash.hpp"
#include "sweep/direct_solve.hpp"

namespace infgmres::black_box {
namespace {

constexpr Index most_dense_terms = 8;
constexpr Index least_dense_entries = 100'000; // smaller terms are cheap, however many
constexpr Index most_fitted_outputs = 200;     // over all loads
// Random sums of x. They have the poles of the outputs, and so help to find them.
constexpr Index companions = 4;

// The fit passes its tests at 8 times its resolution, in the size of the largest output, and
// forgives up to 100 times that. The rest of the tolerance is for outputs that dip.
constexpr double resolution_in_tolerances = 1e-6;
constexpr double error_in_resolutions = 800;

using Solved = DenseSolver::Solved;
struct SingularSample {};

// With the loads as rows, as a transposed view has them.
SmallMatrix outputs_of(const SmallMatrix &x, const SparseColumns &c) {
  SmallMatrix outputs(x.columns(), c.columns());
  for (Index place = 0; place < x.columns() * c.columns(); ++place) {
    c.each(place / x.columns(), [&](Index row, Complex value) {
      outputs.all()[place] += times(value, x(row, place % x.columns()));
    });
  }
  return outputs;
}

// 1 y = the given values, whose black box gives b alone.
Problem one_equation(Index columns) {
  Problem problem({.rows = 1, .global_rows = 1});
  const auto pattern = std::make_shared<Pattern>(Pattern{{0, 1}, {0}});
  problem.add_term(Expression("1", Definitions()),
                   {std::make_shared<SparseMatrix>(SparseMatrix{pattern, {1.0}})});
  problem.set_rhs(columns, std::vector<double>(columns).data(), false);
  return problem;
}

// Nothing is known of x, its residual or its error.
std::shared_ptr<PointValue> point_with(SmallMatrix outputs, std::vector<Estimate> errors) {
  const auto columns = static_cast<std::size_t>(outputs.columns());
  Accuracy accuracy;
  accuracy.residuals = accuracy.errors = std::vector(columns, Estimate{0, infinity});
  accuracy.blanks.assign(columns, 1);
  accuracy.norms.assign(columns, 0);
  accuracy.outputs = std::move(outputs);
  accuracy.output_errors = std::move(errors);
  return std::make_shared<PointValue>(PointValue{true, {}, std::move(accuracy)});
}

std::shared_ptr<PointValue> fitted_point(const SampleSpan &span, const RationalFit &fit, Complex mu,
                                         Index loads, Index count) {
  const SmallVector coordinates = fit.at(mu);
  SmallMatrix outputs(loads, count);
  std::vector<Estimate> errors;
  for (Index place = 0; place < loads * count; ++place) {
    for (Index k = 0; k < std::ssize(coordinates); ++k) {
      outputs.all()[place] += coordinates[k] * span.basis.member(k)[place];
    }
    errors.push_back({0, error_in_resolutions * span.resolution() * euclidean_norm(coordinates) /
                             span.basis.weight(place)});
  }
  return point_with(std::move(outputs), std::move(errors));
}

// A solution of outputs that knows no value yet.
Solution blank_solution(const Solver &solver, Index loads, Index count) {
  Solver blank(one_equation(count));
  Outputs rows;
  for (Index load = 0; load < loads; ++load) {
    rows.columns.append(SparseEntries{{0, 1.0}});
  }
  blank.set_options(solver.builder().options);
  blank.set_targets(solver.targets());
  blank.set_outputs(std::move(rows));
  blank.start_from_zero();
  Solution solution = blank.solution();
  solution.complex_data = solution.view.transposed = true;
  return solution;
}

} // namespace

bool SolvedBox::may_serve(const Solver &solver, Index columns) {
  const Builder &builder = solver.builder();
  const Index outputs = builder.declared().columns.columns() * columns;
  return outputs > 0 && outputs <= most_fitted_outputs && solver.targets().intervals.empty() &&
         solver.outputs_are_smaller_side(std::numeric_limits<Index>::max()) &&
         builder.options.inner == InnerMethod::automatic && !builder.inverse.has_callback() &&
         builder.options.direct == Direct::automatic && !builder.options.derivative;
}

bool SolvedBox::is_cheaper(const Samples &samples, Index rows) {
  const EntryBasis &terms = samples.matrix.basis;
  return terms.rank() > most_dense_terms &&
         terms.length() >= std::max(least_dense_entries, rows * rows / 2);
}

std::optional<std::pair<Solution, Outcome>>
SolvedBox::sweep(const Problem &problem, const Solver &solver,
                 const std::function<void()> &listen) try {
  const Builder &builder = solver.builder();
  const SparseColumns &c = builder.declared().columns;
  const Index loads = problem.columns();
  const Index fitted = loads * c.columns() + companions;
  const auto solve = [&](Complex mu) -> const Solved & {
    listen();
    const Solved *known = dense_.find(mu);
    const Solved &solved =
        known != nullptr ? *known : dense_.solve(problem.frozen_at(mu), mu, builder.threads());
    if (!all_finite(solved.correction.all())) {
      throw SingularSample{};
    }
    return solved;
  };
  const auto assemble = [&](Complex mu, Problem &sample) {
    const SmallMatrix &x = solve(mu).x;
    SmallVector values(fitted);
    std::ranges::copy(outputs_of(x, c).all(), values.begin());
    for (Index place = 0; place < companions * std::ssize(x.all()); ++place) {
      const Index entry = place / companions, sum = place % companions;
      values[fitted - 1 - sum] += random_number(entry, sum) * x.all()[entry];
    }
    sample.set_rhs(fitted, reinterpret_cast<const double *>(values.data()), true);
  };
  Problem curves = one_equation(fitted);
  curves.set_black_box({assemble, fitted});

  const SmallVector targets = solver.targets().samples();
  Samples samples(curves, targets);
  samples.loads.settle_for(resolution_in_tolerances * builder.options.error_bound());
  Sampler sampler(samples, 0, builder.options.black_box_samples, false);
  Solution solution = blank_solution(solver, loads, c.columns());
  auto formulas = std::make_shared<Formulas>(*solution.formulas);
  Misfit &misfit = formulas->misfit.emplace();
  solution.formulas = formulas;
  for (const Stretch &stretch : sampler.run([] {})) {
    for (Index i = stretch.first + (stretch.first > 0 ? 1 : 0); i <= stretch.last; ++i) {
      const Complex mu = targets[i];
      std::shared_ptr<PointValue> point =
          dense_.find(mu) != nullptr || !stretch.fits
              ? nullptr
              : fitted_point(samples.loads, (*stretch.fits)[1], mu, loads, c.columns());
      if (!point || !solution.goal.assess(point->accuracy).met()) {
        const Solved &solved = solve(mu);
        const SmallMatrix changes = outputs_of(solved.correction, c);
        std::vector<Estimate> errors;
        for (const Complex change : changes.all()) {
          errors.push_back({0, std::abs(change) / working_precision_margin});
        }
        point = point_with(outputs_of(solved.x, c), std::move(errors));
      }
      solution.points[mu] = std::move(point);
      misfit.checked.push_back({mu, mu});
    }
  }
  Outcome outcome = solution.evaluate(
      {reinterpret_cast<const double *>(targets.data()), std::ssize(targets), true}, {});
  return std::pair(std::move(solution), std::move(outcome));
} catch (const SingularSample &) {
  return std::nullopt;
}

} // namespace infgmres::black_box
