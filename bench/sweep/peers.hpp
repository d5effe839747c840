// What users would run instead.
#pragma once

#include "common/umfpack_solver.hpp"
#include "measure.hpp"

namespace bench {

// Algorithm 1 as the paper prints it, with center 0, s = 5 and LU, for real problems. It is told
// beforehand how many steps the sweep needs.
Method printed_algorithm(const Sweep &sweep);

// UMFPACK for each mu, with one analysis and no refinement.
class UmfpackEach {
public:
  // Tries orderings, strategies and thread counts.
  UmfpackEach(const Workload &workload, Settings settings);

  // With the best of them for that many values, extrapolated from six if there are more. The
  // threads go either to BLAS, if they help there, or to one value of mu each.
  [[nodiscard]] Timing in_turn(Index count) const { return measure(count, 1); }
  [[nodiscard]] Timing side_by_side(Index count) const { return measure(count, settings_.threads); }

  struct Choices {
    Umfpack::Choices analysis;
    int blas_threads = 1;
  };

private:
  struct Trial {
    Choices choices;
    Timing timing;
  };

  [[nodiscard]] Timing measure(Index count, int workers) const;
  [[nodiscard]] Choices best_for(Index count, int workers) const;

  const Workload &workload_;
  Settings settings_;
  std::vector<Trial> trials_;
};

} // namespace bench
