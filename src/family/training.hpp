#pragma once

#include "family/family.hpp"
#include "sweep/builder.hpp"
#include "sweep/targets.hpp"

namespace infgmres {

struct TrainingState {
  Index steps = 0;
  Index rank = 0;
  Index factorizations = 0;
  Standing standing;
};

// Is told of each design that was tried. True stops the run.
using TrainingReport = std::function<bool(const TrainingState &)>;

// Grows one basis until it has served a whole tour of designs that it was not built from. With a
// warning, the family is what there is by then. All terms are matrices.
std::pair<Family, Outcome> train_family(const Problem &problem, const Parameters &parameters,
                                        const Options &options, const Targets &targets,
                                        const Outputs &outputs, const TrainingReport &report);

} // namespace infgmres
