#pragma once

#include "formula/formulas.hpp"

namespace infgmres {

// A real constant of the coefficients, which varies.
struct Parameter {
  std::string name;
  double low = 0;
  double high = 0;
};

// A value for each parameter.
using Design = std::vector<double>;

// The parameters, and the box of their ranges.
class Parameters {
public:
  static constexpr Index most = 1000;

  // Fails unless the ranges are finite and in order, and each name is there once, and is a constant
  // that the formulas use.
  Parameters(std::vector<Parameter> list, const Formulas &formulas);

  [[nodiscard]] const std::vector<Parameter> &list() const { return list_; }

  // From values in any order. Fails unless each parameter has one, within its range.
  [[nodiscard]] Design design(std::span<const std::string> names, const double *values) const;
  [[nodiscard]] Formulas formulas_at(const Formulas &formulas, const Design &design) const;
  // As in "k = 1.5, m = 0".
  [[nodiscard]] std::string text(const Design &design) const;

  [[nodiscard]] Design middle() const;
  // An endless sequence, of corners and random designs in turn.
  [[nodiscard]] Design sample(Index number) const;
  // So many samples in a row hold all corners, unless those are very many.
  [[nodiscard]] Index samples_in_a_tour() const;

private:
  [[nodiscard]] std::string all_names() const;

  std::vector<Parameter> list_;
};

} // namespace infgmres
