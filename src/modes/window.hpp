#pragma once

#include "formula/formulas.hpp"

namespace infgmres {

// The coefficients of the terms as polynomials in t = (mu - center) / scale. With its center on the
// band, this continues them to complex mu on the right branch, even if they are tables.
struct LocalSeries {
  LocalSeries(const Formulas &formulas, Complex about, double radius, Index order);

  [[nodiscard]] SmallVector values(Complex mu) const;
  [[nodiscard]] SmallVector slopes(Complex mu) const;
  // The order after which every coefficient of every term is that small beside its largest.
  [[nodiscard]] Index degree(double negligible) const;

  Complex center;
  double scale;
  SmallMatrix coefficients; // a column for each term
};

struct Eigenpair {
  Complex value;
  SmallMatrix vector;
};

// The eigenvalues of sum_k f_k(mu) terms_k that are nearest to one point of the band.
struct Window {
  // It looks no farther than `farthest`.
  Window(std::span<const SmallMatrix> terms, const Formulas &formulas, Complex center,
         double farthest);

  // Whether the eigenvalues beside that point of the band are among them.
  [[nodiscard]] bool covers(const Formulas &formulas, Complex mu) const;

  LocalSeries series;
  std::vector<Eigenpair> pairs; // a repeated one may be there only once
  double width = 0;             // along the band, on each side; 0 if the center is unusable
};

} // namespace infgmres
