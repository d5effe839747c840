#include "problem/misfit.hpp"

#include "problem/functions/rational.hpp"

#include <algorithm>

namespace infgmres {
namespace {

bool lies_on(const Misfit::Segment &segment, Complex mu) {
  const Complex along = segment.to - segment.from;
  const double part = along == 0.0 ? 0 : std::clamp(((mu - segment.from) / along).real(), 0.0, 1.0);
  const double rounding = 16 * epsilon * (std::abs(segment.from) + std::abs(segment.to));
  return std::abs(segment.from + part * along - mu) <= rounding;
}

} // namespace

bool Misfit::covers(Complex mu) const {
  const auto next = std::ranges::upper_bound(checked, mu, comes_before, &Segment::from);
  return (next != checked.end() && lies_on(*next, mu)) ||
         (next != checked.begin() && lies_on(*std::prev(next), mu));
}

} // namespace infgmres
