#pragma once

#include "outputs.hpp"

namespace bench {

// Modal superposition with static correction, for A = f(mu) K + g(mu) M with real symmetric K and
// M, both definite. The modes come from ARPACK by shift and invert, with MUMPS's factors of K.
class Modes {
public:
  // The lowest modes. The workload outlives it.
  Modes(const Workload &workload, int count);

  // From the first `count` of them.
  [[nodiscard]] Outputs outputs(const std::vector<double> &mu, int count) const;

private:
  const Workload &workload_;
  std::vector<double> eigenvalues_;
  std::vector<double> participations_; // B^T phi: loads x modes
  Outputs flexibility_;                // B^T K^-1 B
};

} // namespace bench
