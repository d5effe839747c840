#pragma once

#include "problem/problem.hpp"
#include "solution/solution.hpp"

namespace infgmres {

// x and w, where A^T w = c for each declared output. Both have all their rows.
struct Adjoint {
  Solution x;
  Solution w;
  std::vector<Index> own_columns; // those of x that are w, if A is symmetric; or none
  std::optional<Problem> problem; // which no file holds
};

// Gives x its adjoint: the solution w, or some of its own columns.
void attach_adjoint(Solution &x, Solution w, std::optional<Problem> problem);
void attach_adjoint(Solution &x, std::vector<Index> own_columns, std::optional<Problem> problem);

// Fails with the cause if there is none.
const Adjoint &adjoint_of(const Solution &solution);

// The columns of x or w at one mu, as a basis times y.
struct Coordinates {
  const TallMatrix *basis = nullptr;
  SmallMatrix y;
  SmallMatrix change; // an estimate of the error in y, on the first vectors; may have no rows
  SmallMatrix outputs;
};

struct CoordinatePair {
  Index place = 0;     // among the values of mu
  Coefficients values; // those of x
  Coordinates x;
  Coordinates w;
};

// Visits each mu in turn, on the calling thread. Returns what evaluating x and w there says.
Outcome for_each_pair(const Adjoint &adjoint, MuArray mu, Team &team,
                      const std::function<void(const CoordinatePair &)> &visit);

SmallMatrix identity_matrix(Index size);
SmallMatrix transposed(SmallView matrix);

} // namespace infgmres
