#pragma once

#include "formula/taylor.hpp"

namespace infgmres {

// The order in which a path visits its points: by real part, then by imaginary part.
inline bool comes_before(Complex a, Complex b) {
  return a.real() < b.real() || (a.real() == b.real() && a.imag() < b.imag());
}

// The rational function sum l_j(z) values_j, where l_j is weights_j / (z - nodes_j) over the sum of
// those. It has at least one node.
struct Barycentric {
  std::vector<Complex> nodes;
  std::vector<Complex> weights;
  std::vector<Complex> values;

  [[nodiscard]] Complex value(Complex z) const;
  [[nodiscard]] Series expand(Complex z, double scale, Index order) const;
  // The norm of the l_j(z): by how much noise in the values shows at z.
  [[nodiscard]] double amplification(Complex z) const;
};

// A function that is rational in pieces. Piece i + 1 starts at joints[i].
struct PiecewiseRational {
  std::vector<Complex> joints;
  std::vector<Barycentric> pieces;

  [[nodiscard]] const Barycentric &piece_at(Complex z) const;
  [[nodiscard]] Complex value(Complex z) const { return piece_at(z).value(z); }
  // The series at z + scale t of the piece that lies from z in the direction.
  [[nodiscard]] Series expand(Complex z, double scale, Complex direction, Index order) const;
};

} // namespace infgmres
