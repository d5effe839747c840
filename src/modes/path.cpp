#include "modes/path.hpp"

#include <numbers>

namespace infgmres {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

// The middle of the widest gap, between -2 pi and 0, if the targets lie on the unit circle.
std::optional<double> cut_of_circle(const SmallVector &targets) {
  // Values that were printed with six digits count, but no narrow straight band through 1 or i.
  std::vector<double> angles;
  double off = 0;
  for (const Complex target : targets) {
    off = std::max(off, std::abs(std::abs(target) - 1));
    angles.push_back(std::arg(target));
  }
  std::ranges::sort(angles);
  angles.push_back(angles.front() + full_turn);
  std::pair widest(0.0, 0.0);
  for (std::size_t i = 1; i < angles.size(); ++i) {
    widest = std::max(widest, {angles[i] - angles[i - 1], (angles[i] + angles[i - 1]) / 2});
  }
  const double arc = full_turn - widest.first;
  if (targets.size() < 3 || !(off < std::min(1e-5, arc * arc / 100 + 4 * epsilon)) || arc == 0) {
    return std::nullopt;
  }
  return widest.second > 0 ? widest.second - full_turn : widest.second;
}

} // namespace

Path::Path(SmallVector targets) : targets_(std::move(targets)), cut_(cut_of_circle(targets_)) {
  if (is_circle()) {
    std::ranges::sort(targets_, {}, [&](Complex mu) { return unrolled(mu).real(); });
  }
  for (const Complex target : targets_) {
    line_.push_back(unrolled(target));
    least_ = frequency(target) == 0 ? least_ : std::min(least_, frequency(target));
  }
  least_ = is_finite(least_) ? least_ : 1;
  const auto [bottom, top] = std::ranges::minmax(line_, {}, [](Complex z) { return z.imag(); });
  const Complex box(line_.back().real() - line_.front().real(), top.imag() - bottom.imag());
  length_ = std::abs(box);
  const Complex direction = length_ > 0 ? box : top;
  imaginary_ = std::abs(direction.imag()) > std::abs(direction.real());
}

Complex Path::unrolled(Complex mu) const {
  if (!cut_) {
    return mu;
  }
  const double angle = std::arg(mu);
  return {angle - full_turn * std::floor((angle - *cut_) / full_turn), -std::log(std::abs(mu))};
}

Complex Path::rolled(Complex point) const {
  return is_circle() ? std::polar(std::exp(-point.imag()), point.real()) : point;
}

Complex Path::between(Complex from, Complex to, double part) const {
  return part == 0 ? from : rolled(unrolled(from) + (unrolled(to) - unrolled(from)) * part);
}

Complex Path::unrolled_foot(Complex pole) const {
  pole = unrolled(pole);
  Complex best = line_.front();
  for (std::size_t i = 1; i < line_.size(); ++i) {
    const Complex from = line_[i - 1];
    const Complex chord = line_[i] - from;
    const double part = dot(pole - from, chord) / abs_squared(chord);
    const Complex point = part >= 1 ? line_[i] : from + std::max(part, 0.0) * chord;
    // The sign of |pole - best|^2 - |pole - point|^2, without cancellation far from the line.
    best = dot(point - best, (pole - best) + (pole - point)) > 0 ? point : best;
  }
  return best;
}

Complex Path::foot(Complex pole) const { return rolled(unrolled_foot(pole)); }

Index Path::nearest(Complex pole) const {
  const auto distance = [point = unrolled_foot(pole)](Complex z) { return abs_squared(z - point); };
  return std::ranges::min_element(line_, {}, distance) - line_.begin();
}

double Path::reach(Complex foot) const {
  return std::max({0.1 * length_, 0.5 * frequency(foot), 0.1 * least_});
}

bool Path::is_near(Complex pole) const {
  const Complex point = unrolled_foot(pole);
  const Complex offset = unrolled(pole) - point;
  if (!(std::abs(offset) <= reach(rolled(point)))) {
    return false;
  }
  if (length_ == 0 || (point != line_.front() && point != line_.back())) {
    return true;
  }
  // Past an end it stops at a tenth of the length, and at 0: beyond lie the mirror images of poles.
  const Complex outward = point - line_[point == line_.front() ? 1 : line_.size() - 2];
  const double beyond = dot(offset, outward) / std::abs(outward);
  double to_mirror = -dot(point, outward) / std::abs(outward);
  if (is_circle() && to_mirror < 0) {
    to_mirror += full_turn / 2;
  }
  return beyond <=
         std::min(0.1 * length_, to_mirror >= 0 ? to_mirror + 1e-4 * size(pole) : infinity);
}

bool Path::is_beside(Complex pole) const {
  const Complex point = unrolled_foot(pole);
  return point != line_.front() && point != line_.back();
}

double Path::size(Complex pole) const {
  const double own = std::max(frequency(pole), 0.01 * least_);
  return length_ > 0 ? std::min(own, std::max(length_, 1e-4 * own)) : own;
}

double Path::damping_ratio(Complex pole, Complex s_per_mu) const {
  const Complex s = s_per_mu / std::abs(s_per_mu) * exponent(pole);
  return s.real() == 0 ? 0 : -s.real() / std::abs(s);
}

double Path::damping_ratio(Complex pole) const {
  return damping_ratio(pole, is_real() ? Complex(0, 1) : 1);
}

} // namespace infgmres
