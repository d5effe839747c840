#pragma once

#include "basis/basis.hpp"
#include "basis/model.hpp"
#include "problem/rounding.hpp"

namespace infgmres {

// Keeps a model up to date with a basis, in one pass over the terms for a block of new vectors.
class Projector {
public:
  // With units, it also forms Galerkin's system. Empty weights stand for W = I, and an empty
  // balance for even rows. All outlive it.
  Projector(Workspace &space, Basis &basis, const Buffer<double> &weights,
            const Buffer<double> &balance, const Units *units, Precision precision);

  [[nodiscard]] const Buffer<double> &weights() const { return weights_; }
  [[nodiscard]] Index bytes() const;

  // Always for the same model. If it fails, the model is whole, for some first columns of the
  // basis. Its bits do not depend on how often it is called.
  void update(Model &model);

private:
  // What a block of vectors adds to the model.
  struct Border {
    std::vector<SplitVector> sketches; // j * terms + k is C_k u_j
    std::vector<SmallMatrix> columns;  // of the projected terms
    std::vector<SmallMatrix> rows;     // transposed; none if the terms are symmetric
    std::vector<SmallMatrix> witnesses;
  };

  [[nodiscard]] bool has_uneven_rows() const { return !balance_.empty(); }
  [[nodiscard]] Sketches witness_sketches(Index count) const;
  void start(Model &model, Householder &q, Index sketch_rows);
  void extend(Model &model, Householder &q);
  Border products_with(const ResidualModel &model, std::span<const VectorView> block);
  void add_products(const ResidualModel &model, std::span<const Image> images, Border &border);
  [[nodiscard]] Projection bordered(const Projection &old, const Border &border,
                                    std::span<const VectorView> block) const;

  Workspace &space_;
  Basis &basis_;
  const Buffer<double> &weights_;
  const Buffer<double> &balance_;
  const Units *units_;
  Precision precision_;
  std::optional<ProductRounding> rounding_;
  std::optional<ProductRounding> balanced_rounding_;
  Householder q_;
  Block tests_; // L conj(u), for the transposed terms
};

} // namespace infgmres
