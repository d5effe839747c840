#include "formula/misfit.hpp"

#include "formula/functions/rational.hpp"

#include <algorithm>

namespace infgmres {
namespace {

bool lies_on(const Misfit::Segment &segment, Complex mu) {
  const Complex along = segment.to - segment.from;
  const double part = along == 0.0 ? 0 : std::clamp(((mu - segment.from) / along).real(), 0.0, 1.0);
  const double rounding = 16 * epsilon * (std::abs(segment.from) + std::abs(segment.to));
  return std::abs(segment.from + part * along - mu) <= rounding;
}

double grown(double figure, double norm, double largest) {
  return figure > 0 && largest > 0 && norm > largest ? figure * (norm / largest) : figure;
}

} // namespace

bool Misfit::covers(Complex mu) const {
  const auto next = std::ranges::upper_bound(checked, mu, comes_before, &Segment::from);
  return (next != checked.end() && lies_on(*next, mu)) ||
         (next != checked.begin() && lies_on(*std::prev(next), mu));
}

double Misfit::residual_at(Complex mu, double norm) const {
  return covers(mu) ? grown(residual, norm, largest_x) : infinity;
}

double Misfit::error_at(Complex mu, double norm) const {
  return covers(mu) ? grown(error, norm, largest_x) : infinity;
}

} // namespace infgmres
