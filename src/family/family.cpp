#include "family/family.hpp"

#include "family/small_sweep.hpp"
#include "linalg/blas_threads.hpp"

namespace infgmres {
namespace {

// The second reduction goes on until the estimate is this far below its bound, if it can.
constexpr double margin_of_a_design = 2;

struct Misses {
  Index count = 0;
  Index undefined = 0; // where a coefficient is not finite
  Shortfall worst;
  Complex where = 0;

  void record(Complex mu, const Shortfall &shortfall) {
    count += shortfall.worst() > 1 ? 1 : 0;
    if (shortfall.worst() > worst.worst()) {
      worst = shortfall;
      where = mu;
    }
  }

  [[nodiscard]] Outcome outcome(const std::string &design, Index targets) const {
    if (undefined > 0) {
      return {INFGMRES_WARNING_COEFFICIENT,
              join("for ", design, ", a coefficient is not finite at ", undefined, " of ", targets,
                   " targets, so the result is NaN there")};
    }
    if (count == 0) {
      return {};
    }
    const bool residual = worst.residual == worst.worst();
    const char *of_error =
        worst.error > worst.output ? "estimated error of x" : "estimated error of an output";
    return {residual ? INFGMRES_WARNING_RESIDUAL : INFGMRES_WARNING_ACCURACY,
            join("for ", design, ", the tolerance is missed at ", count, " of ", targets,
                 " targets. The ", residual ? "residual" : of_error, " is ", worst.worst(),
                 " times its bound at mu = ", where,
                 ": solve for this design alone, or for narrower ranges")};
  }
};

} // namespace

std::pair<Solution, Outcome> Family::at(const Design &design) const {
  Solution solution = common;
  solution.formulas = std::make_shared<Formulas>(parameters.formulas_at(*common.formulas, design));
  SmallVector mu;
  std::vector<Coefficients> values;
  Misses misses;
  for (const auto &[target, piece] : common.anchors) {
    if (Coefficients here = solution.formulas->at(target); here.finite()) {
      mu.push_back(target);
      values.push_back(std::move(here));
    } else {
      ++misses.undefined;
    }
  }
  const DesignGoal goal = DesignGoal{common.goal, bounds_x}.with_margin(margin_of_a_design);
  const Span &span = common.spans.front();
  const BlasThreads serial;
  const auto found = std::make_shared<std::vector<SmallFit>>(
      small_sweep({*span.model, span.outputs, gauges, common.pieces.front(), values}, goal));
  for (std::size_t i = 0; i < mu.size(); ++i) {
    SmallFit &fit = (*found)[i];
    misses.record(mu[i], fit.shortfall);
    solution.points.emplace_hint(
        solution.points.end(), mu[i],
        std::make_shared<PointValue>(PointValue{false, {}, std::move(fit.accuracy)}));
  }
  solution.coordinates = [found, mu = std::move(mu)](Complex target) {
    return (*found)[std::ranges::lower_bound(mu, target, precedes) - mu.begin()].y();
  };
  return {std::move(solution), misses.outcome(parameters.text(design), std::ssize(common.anchors))};
}

} // namespace infgmres
