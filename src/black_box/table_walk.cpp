#include "black_box/table_walk.hpp"

#include <numeric>

namespace infgmres::black_box {
namespace {

constexpr Index window = 10;            // samples, of which one tests the others' polynomial
constexpr Index samples_per_kink = 100; // that splitting takes
constexpr Index most_entries = 10'000;  // of A and b, if a factorization is cheaper than a fit

// Through all those samples, if the middle one can be told from the others.
std::optional<Fits> polynomials(const Samples &samples, std::span<const Index> nodes) {
  const std::vector<Index> all(nodes.begin(), nodes.end());
  std::vector<Index> others = all;
  others.erase(others.begin() + window / 2);
  const auto through = [&](const SampleSpan &span, const std::vector<Index> &support) {
    return RationalFit::polynomial(span, samples.targets(), support);
  };
  for (const SampleSpan *span : {&samples.matrix, &samples.loads}) {
    if (!(through(*span, others).misfit(all[window / 2]) <= test_allowance * span->resolution())) {
      return std::nullopt;
    }
  }
  return Fits{through(samples.matrix, all), through(samples.loads, all)};
}

// The longest that starts at that target. Its window may reach back.
std::optional<Stretch> stretch_from(const Samples &samples, Index first) {
  const Index end = std::ssize(samples.targets()) - 1;
  std::array<Index, window> nodes{};
  for (Index last = std::min(first + window - 1, end); last > first && last >= window - 1; --last) {
    std::iota(nodes.begin(), nodes.end(), last + 1 - window);
    if (std::optional<Fits> fits = polynomials(samples, nodes)) {
      Stretch stretch = Stretch::fitted(samples.targets(), nodes[0], last, std::move(*fits));
      stretch.holds_between.erase(stretch.holds_between.begin(),
                                  stretch.holds_between.end() - (last - first));
      stretch.first = first;
      return stretch;
    }
  }
  return std::nullopt;
}

} // namespace

bool looks_tabulated(const Samples &samples) {
  if (samples.matrix.basis.length() + samples.loads.basis.length() > most_entries) {
    return false;
  }
  const std::vector<Index> taken = samples.between(0, std::ssize(samples.targets()) - 1);
  // Samples crowd at a lone kink, and leave the rest of the band smooth.
  Index smooth = 0;
  Index reached = 0;
  for (Index i = 0; i + window <= std::ssize(taken); ++i) {
    if (polynomials(samples, std::span(taken).subspan(i, window))) {
      smooth += taken[i + window - 1] - std::max(taken[i], reached);
      reached = taken[i + window - 1];
    }
  }
  return 4 * smooth < taken.back();
}

std::vector<Stretch> walk_table(Samples &samples, const std::function<void()> &listen) {
  const Index end = std::ssize(samples.targets()) - 1;
  std::vector<Stretch> stretches;
  Index kink = 0;
  Index unfitted = 0; // gaps in a row
  for (Index place = 0; place < end && place - kink < samples_per_kink && unfitted < window;
       place = stretches.back().last) {
    const Index reach = std::min(place + window - 1, end);
    for (Index target = place; target <= reach; ++target) {
      if (!samples.has(target)) {
        listen();
        samples.take(target);
      }
    }
    stretches.push_back(stretch_from(samples, place).value_or(Stretch::unfitted(place, place + 1)));
    unfitted = stretches.back().fits ? 0 : unfitted + 1;
    kink = stretches.back().last < reach ? stretches.back().last : kink;
  }
  // A rational fit may do better there.
  stretches.erase(stretches.end() - unfitted, stretches.end());
  return stretches;
}

} // namespace infgmres::black_box
