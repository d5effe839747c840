#pragma once

#include "family/family.hpp"

namespace infgmres {

// A family's model at one design. Terms whose coefficients are proportional at all its targets are
// summed, which mostly leaves two or three.
struct DesignSystem {
  // The rows of `gauges` that follow the outputs come in groups of this height: y, x, and then for
  // each term its image in balanced rows and in plain ones.
  static constexpr Index gauge_rows = Model::witness_rows;

  // The coefficients are finite. The model outlives it.
  DesignSystem(const Model &whole, const SmallMatrix &output_rows, const Gauges &sums,
               const Piece &serving, std::span<const Coefficients> given);

  [[nodiscard]] Index terms() const { return std::ssize(projection.terms); }
  [[nodiscard]] Index columns() const { return model.residual.columns; }
  [[nodiscard]] Index row_of_y() const { return outputs; }
  [[nodiscard]] Index row_of_x() const { return outputs + gauge_rows; }
  [[nodiscard]] Index row_of_images(Index term) const {
    return outputs + 2 * gauge_rows * (term + 1);
  }

  const Model &model;
  Piece piece;
  Index outputs;
  std::vector<Coefficients> values; // of the summed terms, at each target
  Projection projection;
  std::vector<TallMatrix>
      tall_terms;                  // the same, for products with few columns; real if they can be
  SmallMatrix gauges;              // all that is wanted of y, as linear functions
  SmallMatrix load_gauges;         // the two groups of a term, for the loads
  std::vector<double> gauge_norms; // of each output's row, then 0 for y and for x
  // As in Model, for the summed terms.
  std::vector<double> rounding;
  std::vector<double> balanced_rounding;
};

// sum_i g_i (the columns of that part of b), on the first rows.
SmallMatrix summed_loads(const SmallMatrix &loads, std::span<const Complex> g, Index rows);

} // namespace infgmres
