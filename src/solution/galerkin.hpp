#pragma once

#include "basis/model.hpp"
#include "inner/direct/ldlt/dense_ldlt.hpp"
#include "linalg/dense.hpp"
#include "solution/small_solution.hpp"

#include <memory>

// The small problem by Galerkin's condition. The caller holds a BlasThreads.
namespace infgmres {

// With two terms, the eigenvectors X of the pencil make the leading block diagonal at every mu.
struct Pencil {
  SmallVector at;         // the f_k at which that block was inverted
  SmallMatrix vectors;    // X
  Projection transformed; // in the unknowns X^-1 y, with the leading rows times (G(at) X)^-1
  SmallMatrix noise;      // the random right-hand sides, likewise
};

// Null if the pencil has no eigenvectors, or is not definite where it must be.
std::shared_ptr<const Pencil> diagonalize(const Model &model, Index rank, Index extent,
                                          std::span<const Complex> at, bool only_if_definite);

// Galerkin's system at one mu, on the first `rank` vectors: O(rank^3), or O(rank^2) with a pencil.
class GalerkinSystem {
public:
  GalerkinSystem(const Model &model, const Pencil *pencil, Index rank, std::span<const Complex> f);

  // With an extent of 0 it finds only y, and otherwise all, from the first `extent` vectors.
  [[nodiscard]] SmallSolution solve(std::span<const Complex> g, Index extent) const;

  // In place, and in the unknowns of the pencil if there is one.
  void solve_leading(SmallMatrix &b) const;

  // The y' with G y' = loads g' - G' y. Not with a pencil.
  [[nodiscard]] SmallMatrix derivative(const Coefficients &slopes, const SmallMatrix &y) const;

private:
  [[nodiscard]] SmallMatrix rhs(std::span<const Complex> g, Index rows) const;
  [[nodiscard]] SmallMatrix restored(const SmallMatrix &y) const;

  const Model &model_;
  const Projection &projection_;
  const Pencil *pencil_;
  Index rank_;
  std::span<const Complex> f_;
  // At most one of them has factors.
  std::optional<ldlt::DenseLdlt> ldlt_;
  DenseLu lu_;
};

} // namespace infgmres
