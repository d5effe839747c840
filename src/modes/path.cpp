#include "modes/path.hpp"

namespace infgmres {
namespace {

double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

} // namespace

Path::Path(SmallVector targets) : targets_(std::move(targets)) {
  const auto [bottom, top] = std::ranges::minmax(targets_, {}, [](Complex z) { return z.imag(); });
  const Complex box(targets_.back().real() - targets_.front().real(), top.imag() - bottom.imag());
  length_ = std::abs(box);
  const Complex direction = length_ > 0 ? box : top;
  imaginary_ = std::abs(direction.imag()) > std::abs(direction.real());
  for (const Complex target : targets_) {
    least_ = target == 0.0 ? least_ : std::min(least_, std::abs(target));
  }
  least_ = is_finite(least_) ? least_ : 1;
}

Complex Path::foot(Complex pole) const {
  Complex best = targets_.front();
  for (std::size_t i = 1; i < targets_.size(); ++i) {
    const Complex from = targets_[i - 1];
    const Complex chord = targets_[i] - from;
    const double part = dot(pole - from, chord) / abs_squared(chord);
    const Complex point = part >= 1 ? targets_[i] : from + std::max(part, 0.0) * chord;
    // The sign of |pole - best|^2 - |pole - point|^2, without cancellation far from the line.
    best = dot(point - best, (pole - best) + (pole - point)) > 0 ? point : best;
  }
  return best;
}

Index Path::nearest(Complex pole) const {
  const auto distance = [point = foot(pole)](Complex z) { return abs_squared(z - point); };
  return std::ranges::min_element(targets_, {}, distance) - targets_.begin();
}

double Path::reach(Complex foot) const {
  return std::max({0.1 * length_, 0.5 * std::abs(foot), 0.1 * least_});
}

bool Path::is_near(Complex pole) const {
  const Complex point = foot(pole);
  if (!(std::abs(pole - point) <= reach(point))) {
    return false;
  }
  if (length_ == 0 || (point != targets_.front() && point != targets_.back())) {
    return true;
  }
  // Past an end it stops at a tenth of the length, and at 0: beyond lie the mirror images of poles.
  const Complex outward = point - targets_[point == targets_.front() ? 1 : targets_.size() - 2];
  const double beyond = dot(pole - point, outward) / std::abs(outward);
  const double to_zero = -dot(point, outward) / std::abs(outward);
  return beyond <= std::min(0.1 * length_, to_zero >= 0 ? to_zero + 1e-4 * size(pole) : infinity);
}

bool Path::is_beside(Complex pole) const {
  const Complex point = foot(pole);
  return point != targets_.front() && point != targets_.back();
}

double Path::size(Complex pole) const {
  const double own = std::max(std::abs(pole), 0.01 * least_);
  return length_ > 0 ? std::min(own, std::max(length_, 1e-4 * own)) : own;
}

double Path::damping_ratio(Complex pole) const {
  return pole == 0.0 ? 0 : (imaginary_ ? -pole.real() : std::abs(pole.imag())) / std::abs(pole);
}

} // namespace infgmres
