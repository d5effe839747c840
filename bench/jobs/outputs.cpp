#include "outputs.hpp"

#include <cmath>

namespace bench {

OutputMap::OutputMap(const Workload &workload) : workload_(workload) {
  for (Index place = 0; place < workload.n * workload.loads; ++place) {
    if (workload.b[place] != 0) {
      nonzeros_.push_back(place);
    }
  }
}

void OutputMap::append(const double *x, bool complex, Outputs &outputs) const {
  const Index n = workload_.n;
  for (Index load = 0; load < workload_.loads; ++load) {
    const std::size_t first = outputs.size();
    outputs.resize(first + workload_.loads);
    for (const Index place : nonzeros_) {
      const Index i = load * n + place % n;
      outputs[first + place / n] +=
          workload_.b[place] * (complex ? Complex(x[2 * i], x[2 * i + 1]) : x[i]);
    }
  }
}

double worst_error(const Outputs &outputs, const Outputs &exact, Index loads) {
  double worst = 0;
  for (Index first = 0; first < std::ssize(exact); first += loads * loads) {
    double error = 0;
    double size = 0;
    for (Index i = first; i < first + loads * loads; ++i) {
      error += std::norm(outputs[i] - exact[i]);
      size += std::norm(exact[i]);
    }
    worst = std::isnan(error) ? HUGE_VAL : std::max(worst, std::sqrt(error / size));
  }
  return worst;
}

} // namespace bench
