#pragma once

#include "sweep/inner_choice.hpp"

namespace infgmres {

// What a step asks of its inner solve: |rhs - A z| <= bound, or <= bound |rhs| if relative.
struct InnerDemand {
  double bound;
  bool relative = false;
  bool identity_allowed = false;
};

struct InnerResult {
  InnerKind kind = InnerKind::automatic; // which here means none
  Index iterations = 0;
  double tolerance = 0; // the bound over |rhs|
  double allowed = 0;
  double reached = 0;
};

// Applies A(center)^-1 through the chosen solver, to any vector: it scales the vector, splits a
// complex one for a real solver, and holds the result against the demand.
class Inverse {
public:
  Inverse(Subspace &space, InnerChoice &choice) : space_(space), choice_(choice) {}

  // Allocates all that apply can need.
  void reserve();

  // rhs is complex if A is, and is overwritten. A result that misses its bound but is still of use
  // is returned; one that is not fails with INFGMRES_ERROR_INNER_SOLVER.
  InnerResult apply(Vector &rhs, Vector &z, const InnerDemand &demand);

  [[nodiscard]] Index iterations() const { return iterations_; }

private:
  double identity_residual(const Vector &rhs, Vector &scratch);
  InnerReport solve(const Vector &rhs, Vector &z, double tolerance);
  InnerReport solve_matching(const Vector &rhs, Vector &z, double tolerance);

  Subspace &space_;
  InnerChoice &choice_;
  Vector weighted_;
  Vector part_;
  Vector part_result_;
  Index iterations_ = 0;
};

} // namespace infgmres
