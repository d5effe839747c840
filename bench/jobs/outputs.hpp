// The outputs of a job are B^T x, for its loads B.
#pragma once

#include "common/workload.hpp"

namespace bench {

// loads x loads numbers for each value of mu.
using Outputs = std::vector<Complex>;

class OutputMap {
public:
  explicit OutputMap(const Workload &workload);

  // Appends the outputs of the n x loads array x.
  void append(const double *x, bool complex, Outputs &outputs) const;

private:
  const Workload &workload_;
  std::vector<Index> nonzeros_; // places in B
};

// The largest relative error over the values of mu, in the Frobenius norm. Infinite after a NaN.
double worst_error(const Outputs &outputs, const Outputs &exact, Index loads);

} // namespace bench
