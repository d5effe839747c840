#include "sweep/targets.hpp"

namespace infgmres {
namespace {

constexpr Index most_probes = 33;
constexpr Index even_gaps = 128;
constexpr double samples_per_decade = 24;

double median(SmallVector &points, double (*part)(Complex)) {
  std::ranges::sort(points, {}, part);
  return part(points[(points.size() - 1) / 2]) / 2 + part(points[points.size() / 2]) / 2;
}

} // namespace

std::vector<double> Interval::samples() const {
  if (from == to) {
    return {0};
  }
  std::vector<double> positions;
  for (Index i = 0; i <= even_gaps; ++i) {
    positions.push_back(static_cast<double>(i) / even_gaps);
  }
  // Near an end that is close to 0, features are as narrow as |mu| is small.
  const double near_end = std::min(std::abs(from), std::abs(to)) / std::abs(to - from);
  const double ratio = std::pow(10, 1 / samples_per_decade);
  for (double distance = std::max(near_end, 1e-12) * ratio;
       near_end > 0 && distance * (ratio - 1) < 1.0 / even_gaps; distance *= ratio) {
    positions.push_back(std::abs(from) < std::abs(to) ? distance - near_end
                                                      : 1 - (distance - near_end));
  }
  std::ranges::sort(positions);
  return positions;
}

SmallVector Targets::samples() const {
  SmallVector all = points;
  for (const Interval &interval : intervals) {
    for (const double position : interval.samples()) {
      all.push_back(interval.at(position));
    }
  }
  std::ranges::sort(all, precedes);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

SmallVector choose_probes(const SmallVector &sorted) {
  SmallVector probes;
  for (const Index position : spread(std::ssize(sorted), most_probes)) {
    probes.push_back(sorted[position]);
  }
  // In the complex plane, the outermost target need not be the first or the last.
  if (sorted.size() > probes.size()) {
    probes.push_back(farthest_from(middle(sorted), sorted));
  }
  return probes;
}

std::vector<Index> spread(Index count, Index most) {
  std::vector<Index> positions(std::min(count, most));
  for (Index i = 1; i < std::ssize(positions); ++i) {
    positions[i] = i * (count - 1) / (std::ssize(positions) - 1);
  }
  return positions;
}

Complex middle(SmallVector points) {
  const Complex center(median(points, [](Complex x) { return x.real(); }),
                       median(points, [](Complex x) { return x.imag(); }));
  // A real center keeps real data in real arithmetic, which is worth being a little off.
  return std::abs(center.imag()) <= 0.02 * radius_of(points, center) ? center.real() : center;
}

Complex farthest_from(Complex origin, std::span<const Complex> points) {
  return points.empty()
             ? origin
             : std::ranges::max(points, {}, [=](Complex x) { return std::abs(x - origin); });
}

} // namespace infgmres
