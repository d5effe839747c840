#include "adjoint/adjoint.hpp"

#include "linalg/blas_threads.hpp"

namespace infgmres {
namespace {

constexpr Index pairs_at_once = 64;

Coordinates coordinates_at(const Solution &solution, Complex mu, const Coefficients &values) {
  const auto known = solution.points.find(mu);
  if (known != solution.points.end() && known->second->direct) {
    return {&known->second->x, identity_matrix(solution.columns), SmallMatrix(0, solution.columns),
            known->second->accuracy.outputs};
  }
  auto [fit, piece] = solution.fit(mu, values);
  return {&solution.spans[solution.pieces[piece].basis].vectors, std::move(fit.y),
          fit.change.enlarged(fit.change.rows(), solution.columns),
          std::move(fit.accuracy.outputs)};
}

SmallMatrix columns_of(const SmallMatrix &matrix, std::span<const Index> columns) {
  SmallMatrix chosen(matrix.rows(), std::ssize(columns));
  for (Index j = 0; j < chosen.columns(); ++j) {
    std::ranges::copy(matrix.column(columns[j]), chosen.column(j).begin());
  }
  return chosen;
}

void attach(Adjoint adjoint, Solution &x) {
  x.amend([shared = std::make_shared<Adjoint>(std::move(adjoint))](Solution &each) {
    each.adjoint = shared;
  });
}

} // namespace

SmallMatrix identity_matrix(Index size) {
  SmallMatrix identity(size, size);
  for (Index i = 0; i < size; ++i) {
    identity(i, i) = 1;
  }
  return identity;
}

SmallMatrix transposed(SmallView matrix) {
  SmallMatrix result(matrix.columns, matrix.rows);
  for (Index j = 0; j < matrix.columns; ++j) {
    for (Index i = 0; i < matrix.rows; ++i) {
      result(j, i) = matrix.data[i + j * matrix.stride];
    }
  }
  return result;
}

void attach_adjoint(Solution &x, Solution w, std::optional<Problem> problem) {
  attach({x, std::move(w), {}, std::move(problem)}, x);
}

void attach_adjoint(Solution &x, std::vector<Index> own_columns, std::optional<Problem> problem) {
  Solution w = x;
  bool all_in_order = std::ssize(own_columns) == x.columns;
  for (Index j = 0; j < std::ssize(own_columns); ++j) {
    all_in_order = all_in_order && own_columns[j] == j;
  }
  if (!all_in_order) {
    w.amend([own_columns](Solution &each) { each.view.columns = own_columns; });
  }
  attach({x, std::move(w), std::move(own_columns), std::move(problem)}, x);
}

const Adjoint &adjoint_of(const Solution &solution) {
  if (!solution.adjoint) {
    fail(INFGMRES_ERROR_STATE,
         "this solution has no adjoint: declare outputs, and solve with adjoint=1. A projection, "
         "a selection of rows and a saved solution of outputs alone do not keep it");
  }
  return *solution.adjoint;
}

Outcome for_each_pair(const Adjoint &adjoint, MuArray mu, Team &team,
                      const std::function<void(const CoordinatePair &)> &visit) {
  if (adjoint.x.distribution.sum != nullptr || adjoint.x.distribution.is_part()) {
    fail(INFGMRES_ERROR_STATE, "a distributed solution has no sensitivities or gradients: form "
                               "them from its values and those of its adjoint");
  }
  Outcome outcome = adjoint.x.evaluate(mu, {});
  const std::span<const Index> own = adjoint.own_columns;
  if (outcome.status == INFGMRES_OK && own.empty()) {
    outcome = adjoint.w.evaluate(mu, {});
    outcome.message.insert(0, "in the adjoint, ");
  }
  const Solution &of_x = adjoint.x.serving(mu);
  const Solution &of_w = own.empty() ? adjoint.w.serving(mu) : of_x;
  const Index rank = std::ranges::max(of_x.pieces, {}, &Piece::rank).rank;
  for (Index first = 0; first < mu.count; first += pairs_at_once) {
    std::vector<CoordinatePair> pairs(std::min(pairs_at_once, mu.count - first));
    // User functions run on the calling thread.
    for (Index place = first; CoordinatePair & pair : pairs) {
      pair.place = place++;
      pair.values = adjoint.x.formulas->at(mu[pair.place]);
    }
    {
      const BlasThreads serial;
      team.deal(std::ssize(pairs), std::ssize(pairs) * work_of_fit(rank), [&](Index i, int) {
        auto &[place, values, x, w] = pairs[i];
        x = coordinates_at(of_x, mu[place], values);
        w = own.empty() ? coordinates_at(of_w, mu[place], {values.terms, {1.0}})
                        : Coordinates{x.basis, columns_of(x.y, own), columns_of(x.change, own), {}};
      });
    }
    std::ranges::for_each(pairs, visit);
  }
  return outcome;
}

} // namespace infgmres
