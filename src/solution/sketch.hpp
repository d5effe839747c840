#pragma once

#include "krylov/infinite_arnoldi.hpp"
#include "linalg/householder.hpp"
#include "solution/residual_model.hpp"

namespace infgmres {

// Keeps a residual model up to date with the basis.
//
// Theta is a SignMatrix of at least 2048 rows and eight for each basis vector, or the identity if n
// is no larger.
class Sketch {
public:
  // Empty weights stand for W = I.
  Sketch(Subspace &space, Buffer<double> weights) : space_(space), weights_(std::move(weights)) {}

  [[nodiscard]] const Buffer<double> &weights() const { return weights_; }
  [[nodiscard]] Index bytes() const { return bytes_of(weights_) + q_.bytes(); }

  // Always for the same model. If it fails, the model is whole, for some first columns of the
  // basis. Returns true if it has made the deduction, for which it needs a new basis vector.
  bool update(ResidualModel &model, const Deduction *deduction = nullptr);

private:
  [[nodiscard]] Index rows_for(Index rank) const;
  void add_loads(ResidualModel &model, Householder &q);
  void add_plain_loads(ResidualModel &model, Index column);
  void add_basis_vector(ResidualModel &model, Householder &q, const Deduction *deduction);

  Subspace &space_;
  Buffer<double> weights_;
  Householder q_;
};

} // namespace infgmres
