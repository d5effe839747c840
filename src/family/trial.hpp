#pragma once

#include "family/small_sweep.hpp"
#include "linalg/block.hpp"

// What training makes of the fits of one design.
namespace infgmres {

// One design, as the basis serves it.
struct Trial {
  Design design;
  SmallVector mu;
  std::vector<Coefficients> values;
  std::vector<SmallFit> fits;
};

struct ChosenResidual {
  Index target;
  Index column;
};

// The worst of those at targets that steps can improve, each unlike the ones before it.
std::vector<ChosenResidual> choose_residuals(std::span<const SmallFit> fits, Index most);

// For a real basis: keeps the real part of each column, after the rotation that makes it largest.
void keep_real_parts(Block &block, const Buffer<double> &units);

// Over all targets, and with no margin.
struct TrialSummary {
  double curable = 0; // as in Shortfall
  double worst = 0;
  Index where = 0;
  Index met = 0;
  double residual = 0;
  double error = 0;
};
TrialSummary summarize(std::span<const SmallFit> fits, const DesignGoal &goal);
// For a miss that no step removes.
Outcome warning_of(const TrialSummary &summary, const std::string &place);

// The most by which the true absolute errors of that column exceed their estimates, or 1. Those
// that are within the goal's margin, or near their floor, do not count.
double underestimate(const Accuracy &said, Index column, double of_x,
                     std::span<const Complex> of_outputs, const DesignGoal &asked);

} // namespace infgmres
