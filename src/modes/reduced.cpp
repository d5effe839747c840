#include "modes/reduced.hpp"

#include "linalg/blas_threads.hpp"
#include "linalg/orthonormal.hpp"

namespace infgmres {
namespace {

// The columns first, first + stride, ... of R, with zeros below.
SmallMatrix gathered(const std::vector<SplitVector> &columns, Index first, Index stride,
                     Index rows) {
  SmallMatrix matrix(rows, std::ssize(columns) / stride);
  for (Index j = 0; j < matrix.columns(); ++j) {
    const SplitVector &column = columns[first + j * stride];
    for (Index i = 0; i < column.size(); ++i) {
      matrix(i, j) = column[i];
    }
  }
  return matrix;
}

} // namespace

SmallVector targets_of(const Solution &solution, Index span) {
  SmallVector targets;
  for (const auto &[mu, piece] : solution.anchors) {
    if (solution.pieces[piece].basis == span) {
      targets.push_back(mu);
    }
  }
  return targets;
}

SmallVector ends_of_runs(const Solution &solution) {
  const std::vector<ArnoldiFactors> &runs = solution.spans.back().model->runs;
  if (runs.empty()) {
    return {};
  }
  return {runs[0].center - runs[0].scale, runs[0].center + runs[0].scale};
}

SmallVector band_targets(const Solution &solution) {
  SmallVector targets;
  for (const auto &[mu, piece] : solution.anchors) {
    targets.push_back(mu);
  }
  targets = targets.empty() ? ends_of_runs(solution) : targets;
  if (targets.empty()) {
    fail(INFGMRES_ERROR_STATE, "the solution serves no target, so it has no band in which to look "
                               "for modes or fit a model: call infgmres_solver_solve first");
  }
  return targets;
}

Projection square_system(const Model &model, std::span<const Complex> f) {
  if (model.has_projection()) {
    return model.projection;
  }
  const ResidualModel &residual = model.residual;
  const Index rows = std::max(residual.height(model.rank()), model.rank());
  SmallMatrix tests(rows, model.rank());
  for (Index k = 0; k < residual.terms; ++k) {
    add_multiple(f[k], gathered(residual.products, k, residual.terms, rows).all(), tests.all());
  }
  const BlasThreads serial;
  orthonormalize(tests);
  Projection system{{}, adjoint_product(tests, gathered(residual.loads, 0, 1, rows))};
  for (Index k = 0; k < residual.terms; ++k) {
    system.terms.push_back(
        adjoint_product(tests, gathered(residual.products, k, residual.terms, rows)));
  }
  return system;
}

Reduction::Reduction(const Solution &solution, std::optional<Complex> mu)
    : span(std::ssize(solution.spans) - 1) {
  if (mu) {
    const Coefficients values = solution.formulas->at(*mu);
    const BlasThreads serial;
    span = solution.pieces[solution.fit(*mu, values).second].basis;
  } else if (!solution.anchors.empty()) {
    std::vector<Index> served(solution.spans.size());
    for (const auto &[target, piece] : solution.anchors) {
      ++served[solution.pieces[piece].basis];
    }
    span = std::ranges::max_element(served) - served.begin();
  }
  const SmallVector targets = targets_of(solution, span);
  if (targets.empty()) {
    const SmallVector ends = ends_of_runs(solution);
    first = last = middle = mu.value_or(ends.empty() ? 0 : (ends[0] + ends[1]) / 2.0);
    return;
  }
  first = targets.front();
  last = targets.back();
  middle = mu.value_or(targets[targets.size() / 2]);
  if (!mu && targets.size() < solution.anchors.size()) {
    outcome = {INFGMRES_WARNING_RESIDUAL,
               join("no one basis serves all targets. This one serves ", targets.size(), " of ",
                    solution.anchors.size(), ", from mu = ", first, " to ", last,
                    ": give a value of mu to choose another, or solve with one_basis=1 to "
                    "get one for all")};
  }
}

Projection Reduction::system(const Solution &solution) const {
  const Model &model = *solution.spans[span].model;
  if (model.has_projection()) {
    return model.projection;
  }
  const Coefficients values = solution.formulas->at(middle);
  if (!values.finite()) {
    fail(INFGMRES_ERROR_COEFFICIENT, "the coefficient \"",
         solution.formulas->first_not_finite(values), "\" is not finite at mu = ", middle,
         ": give another value of mu");
  }
  return square_system(model, values.terms);
}

} // namespace infgmres
