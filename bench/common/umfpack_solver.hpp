#pragma once

#include "common/assembler.hpp"

namespace bench {

// UMFPACK with one analysis, no refinement, and 32-bit indices, which are the faster ones.
class Umfpack {
public:
  struct Choices {
    bool metis = false;
    bool symmetric = true;
  };
  using Factors = std::unique_ptr<void, void (*)(void *)>;

  // The workload outlives it.
  Umfpack(const Workload &workload, Choices choices);
  Umfpack(const Umfpack &) = delete;
  Umfpack &operator=(const Umfpack &) = delete;
  ~Umfpack();

  // Several threads may call these at once.
  [[nodiscard]] Factors factor(double mu) const;
  void solve(const Factors &factors, const double *rhs, double *x) const;
  // x at mu for all loads.
  void solve(double mu, double *x) const;

private:
  const Workload &workload_;
  Assembler assembler_;
  std::vector<double> rhs_;
  std::vector<double> control_;
  void *symbolic_ = nullptr;
};

} // namespace bench
