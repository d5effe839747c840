#pragma once

#include "state_space/pole_model.hpp"

namespace infgmres {

// A negative eigenvalue of (G + G^H) / 2.
struct Violation {
  double frequency;
  double depth; // over |H|
  double size;  // |H|
  SmallVector vector;
};

// A stable H is passive if G + G^H >= 0 at each s = i w, with G = H, or G = i H for its rate. A
// grid finds most places where it is not, and the zeros of G + G^H, which are eigenvalues of a
// matrix, show that none lies between its points. The caller holds a BlasThreads.
class PowerGrid {
public:
  // It follows changes to the model's weights.
  PowerGrid(const PoleModel &model, const Response &response);

  [[nodiscard]] const std::vector<double> &frequencies() const { return grid_; }
  [[nodiscard]] Complex turn() const { return turn_; } // G / H
  // At the bottom of each dip, and at every third point of its sides. The deepest come first.
  [[nodiscard]] std::vector<Violation> violations() const;
  // Looks between the zeros, and adds the violations there to the grid.
  bool is_certain();

private:
  void tidy_grid();
  [[nodiscard]] std::vector<Violation> violations_at(double frequency) const;
  [[nodiscard]] SmallVector zeros() const;

  const PoleModel &model_;
  const Response &response_;
  Index ports_;
  Complex turn_;
  std::vector<double> grid_;
};

} // namespace infgmres
