#include "adaptive.hpp"

#include "curves/sampler.hpp"

#include <algorithm>

namespace cli {

Response sample_adaptively(const Evaluator &evaluator, const MuRange &range) {
  curves::Sampler sampler(range.count, property(evaluator.solution, "columns"),
                          std::max<int64_t>(output_count(evaluator.solution), 1));
  Response all;
  while (!sampler.wanted().empty()) {
    std::vector<Complex> mu(sampler.wanted().size());
    std::ranges::transform(sampler.wanted(), mu.begin(),
                           [&](double position) { return range.point(position, sampler.gaps()); });
    const Response more = evaluator.at(mu);
    // Without outputs, the curves are the norms.
    const std::vector<Complex> norms(more.norms.begin(), more.norms.end());
    sampler.supply(more.outputs > 0 ? more.values : norms, more.residuals);
    for (int64_t k = 0; k < more.count(); ++k) {
      all.append(more, k);
    }
  }
  if (!sampler.warning().empty()) {
    evaluator.diagnostics.warn(join("--adaptive ", sampler.warning()));
  }
  Response ordered;
  for (const int64_t k : sampler.order()) {
    ordered.append(all, k);
  }
  return ordered;
}

} // namespace cli
