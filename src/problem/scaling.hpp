#pragma once

#include "problem/operators.hpp"
#include "problem/units.hpp"

#include <optional>

namespace infgmres {

// How the rows and unknowns of a problem are weighed, for the bases, the small problems and the
// iterative solvers. It follows the sizes of the coefficients at the targets, and each part is
// chosen when it is first needed.
class Scaling {
public:
  Scaling(const Problem &problem, Operators &operators, Machine &machine)
      : problem_(problem), operators_(operators), machine_(machine) {}

  [[nodiscard]] bool chosen() const { return !magnitudes_.empty(); }
  // False if the terms weigh very differently at those values than where it was chosen.
  [[nodiscard]] bool suits(std::span<const Coefficients> values) const;
  // This ends every reference to its parts.
  void choose(std::span<const Coefficients> values, bool equilibrate);

  const Units &units();
  // As in choose_row_weights.
  const Buffer<double> &row_weights() { return rows().weights; }
  // The inverse sizes of the rows, if they are uneven and have no weights.
  const Buffer<double> &row_balance() { return rows().balance; }
  double row_spread(bool weighted) {
    return weighted ? rows().weighted_spread : rows().plain_spread;
  }
  // Whether errors must be judged in other units than the user's.
  bool has_odd_units();
  // Galerkin's condition needs even rows or a scaling that makes them so. Without the entries of
  // the terms, it also needs symmetry.
  bool allows_projection();

private:
  struct Rows {
    Buffer<double> weights;
    Buffer<double> balance;
    double plain_spread = 1;
    double weighted_spread = 1;
  };
  const Rows &rows();

  const Problem &problem_;
  Operators &operators_;
  Machine &machine_;
  std::vector<double> magnitudes_; // a typical |f_k| for each term
  bool equilibrate_ = true;
  std::optional<Rows> rows_;
  std::optional<Units> units_;
};

} // namespace infgmres
