#include "solution/view.hpp"

namespace infgmres {
namespace {

// Room for results as they were swept, `each` doubles for each mu, if the user wants them.
struct Swept {
  Swept(const double *wanted, Index each_mu, Index count)
      : each(each_mu), values(wanted != nullptr ? each_mu * count : 0) {}

  double *data() { return values.empty() ? nullptr : values.data(); }

  Index each;
  std::vector<double> values;
};

// For arrays with `rows` entries of `parts` doubles in each column.
void rearrange(const Swept &swept, const Solution &solution, Index parts, double *seen) {
  const Index columns = solution.columns;
  const Index rows = swept.each / (columns * parts);
  for (Index first = 0; first < std::ssize(swept.values); first += swept.each) {
    const double *values = &swept.values[first];
    for (const Index column : solution.view.columns) {
      seen = std::copy_n(values + column * rows * parts, rows * parts, seen);
    }
    for (Index place = 0; solution.view.transposed && place < rows * columns; ++place) {
      seen = std::copy_n(values + (place % columns * rows + place / columns) * parts, parts, seen);
    }
  }
}

// Each load is reached through all the adjoint columns, so it has the worst of their residuals.
void spread_worst(const Swept &swept, Index loads, double *seen) {
  for (Index first = 0; first < std::ssize(swept.values); first += swept.each) {
    const double worst = std::ranges::max(std::span(swept.values).subspan(first, swept.each));
    seen = std::fill_n(seen, loads, worst);
  }
}

} // namespace

Shape shape_in_view(const Solution &solution) {
  if (solution.view.transposed) {
    return {solution.columns, solution.output_count(), solution.columns};
  }
  return {solution.distribution.rows,
          solution.view.plain() ? solution.columns : std::ssize(solution.view.columns),
          solution.output_count()};
}

Outcome evaluate_in_view(const Solution &solution, MuArray mu, const Results &results) {
  if (solution.view.plain()) {
    return solution.evaluate(mu, results);
  }
  const Index columns = solution.columns;
  const Index parts = width(results.complex);
  Swept x(results.x, solution.distribution.rows * columns * parts, mu.count);
  Swept norms(results.norms, columns, mu.count);
  Swept residuals(results.residuals, columns, mu.count);
  Swept errors(results.errors, columns, mu.count);
  Swept output_errors(results.output_errors, solution.output_count() * columns, mu.count);
  Results swept = results;
  swept.x = x.data();
  swept.norms = norms.data();
  swept.residuals = residuals.data();
  swept.errors = errors.data();
  swept.output_errors = output_errors.data();
  Outcome outcome = solution.evaluate(mu, swept);

  rearrange(x, solution, parts, results.x);
  rearrange(output_errors, solution, 1, results.output_errors);
  if (!solution.view.transposed) {
    rearrange(norms, solution, 1, results.norms);
    rearrange(residuals, solution, 1, results.residuals);
    rearrange(errors, solution, 1, results.errors);
    return outcome;
  }
  const Index loads = solution.output_count();
  spread_worst(residuals, loads, results.residuals);
  if (results.norms != nullptr) {
    std::fill_n(results.norms, loads * mu.count, not_a_number);
  }
  if (results.errors != nullptr) {
    std::fill_n(results.errors, loads * mu.count, infinity);
  }
  const bool of_x =
      results.norms != nullptr || (results.errors != nullptr && results.output_errors == nullptr);
  if (of_x && outcome.status == INFGMRES_OK) {
    return {INFGMRES_WARNING_ACCURACY,
            "x was not formed, since the outputs are fewer than the loads and were swept in their "
            "place, so its norm and its error are not known. For those, solve with goal=all"};
  }
  return outcome;
}

} // namespace infgmres
