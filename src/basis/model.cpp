#include "basis/model.hpp"

#include "base/hash.hpp"
#include "linalg/dense.hpp"

namespace infgmres {

SmallMatrix witnessed(std::span<const SplitVector> columns) {
  SmallMatrix sums(Model::witness_rows, std::ssize(columns));
  SmallVector weights(Model::witness_rows);
  for (Index i = 0; !columns.empty() && i < columns.back().size(); ++i) {
    for (Index row = 0; row < Model::witness_rows; ++row) {
      weights[row] = random_number(i, 200 + row) * std::sqrt(3.0 / Model::witness_rows);
    }
    for (Index j = sums.columns() - 1; j >= 0 && i < columns[j].size(); --j) {
      add_multiple(columns[j][i], weights, sums.column(j));
    }
  }
  return sums;
}

Projection witness_of_even_rows(Projection witness, const ResidualModel &residual) {
  if (witness.terms.empty()) {
    witness = {std::vector<SmallMatrix>(residual.terms), witnessed(residual.loads)};
  }
  const Index done = witness.terms.front().columns();
  const SmallMatrix sums = witnessed(std::span(residual.products).subspan(done * residual.terms));
  for (Index k = 0; k < residual.terms; ++k) {
    witness.terms[k] = witness.terms[k].enlarged(Model::witness_rows, residual.rank());
    for (Index j = done; j < residual.rank(); ++j) {
      witness.terms[k].assign(0, j, sums.part(0, sums.rows(), (j - done) * residual.terms + k, 1));
    }
  }
  return witness;
}

SmallMatrix witnessed_residual(const Projection &witness, std::span<const Complex> f,
                               std::span<const Complex> g, const SmallMatrix &y) {
  const Index columns = y.columns();
  SmallMatrix residuals(Model::witness_rows, columns);
  for (Index load = 0; load < std::ssize(g) * columns; ++load) {
    add_multiple(g[load / columns], witness.loads.column(load), residuals.column(load % columns));
  }
  for (std::size_t k = 0; k < f.size(); ++k) {
    add_product(-f[k], witness.terms[k].part(0, Model::witness_rows, 0, y.rows()), y, residuals);
  }
  return residuals;
}

double rounding_in_balanced_load(const Model &model, std::span<const Complex> g, Index column) {
  double summands = 0;
  for (Index i = 0; i < std::ssize(g); ++i) {
    summands += std::abs(g[i]) *
                euclidean_norm(model.witness.loads.column(i * model.residual.columns + column));
  }
  return ResidualModel::roundings_of_a_load * epsilon * summands;
}

Index bytes_of_model(const Model &model) {
  return model.residual.bytes() +
         bytes_of(model.gram.all()) * (1 + std::ssize(model.projection.terms));
}

} // namespace infgmres
