#pragma once

#include "basis/real_pencil.hpp"

namespace infgmres {

// What an Arnoldi run leaves behind: H, and the first block row of Z in coordinates of U. The run
// works in t = (mu - center) / scale, on the right-hand side b / |b|.
struct ArnoldiFactors {
  Complex center = 0;
  double scale = 1;
  double rhs_norm = 0; // negative if the run does not start from one load
  Index width = 1;     // of the first block. All but ritz_values is for a run of one vector.
  // Whether the run is read as one on alpha A, with alpha = |A(center)^-1 b| / |b|. This frees the
  // residual r~ from the units of A, and changes only h_21, to 1.
  bool balanced = false;
  std::optional<RealPencil> pencil;    // if the run is on that, in place of A
  std::vector<SmallVector> hessenberg; // column i has at most i + width + 1 entries
  std::vector<SmallVector> results;    // column i is as long as the rank was after step i

  [[nodiscard]] Index steps() const { return std::ssize(hessenberg); }
  [[nodiscard]] double alpha() const;
  [[nodiscard]] Complex scaled(Complex mu) const { return (mu - center) / scale; }
};

struct GmresFit {
  SmallVector weights; // argmin |(I - t H) w - e_1|
  double residual;     // that minimum: |r~| / |b|
};

// The least-squares problem of the first `steps` steps, by Givens rotations.
GmresFit fit_gmres(const ArnoldiFactors &run, Complex mu, Index steps);

// y += factor (coordinates of the run's x~(mu) in U), from the steps that y is long enough for.
void add_gmres_solution(const ArnoldiFactors &run, Complex mu, Complex factor,
                        std::span<Complex> y);

struct RitzValue {
  Complex gamma;
  double residual; // of the Ritz pair, with a unit vector
};

// The eigenvalues of the square part of H, largest first, without the zeros that its first
// rows give.
std::vector<RitzValue> ritz_values(const ArnoldiFactors &run);

struct Pole {
  Complex mu;
  double error; // relative to its distance from the center
};

// The Ritz values as values of mu.
std::vector<Pole> poles_of(const ArnoldiFactors &run, const Formulas &formulas);

} // namespace infgmres
