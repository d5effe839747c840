#include "reports/axis.hpp"

#include "matrix_market/error.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>

namespace cli {
namespace {

using matrix_market::join;

constexpr double most_labels = 8;

std::pair<double, double> extremes(std::span<const double> values, bool in_decades) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const double value : values) {
    if (const double x = in_decades ? std::log10(value) : value; std::isfinite(x)) {
      low = std::min(low, x);
      high = std::max(high, x);
    }
  }
  if (low > high) {
    return {0, 1};
  }
  const double margin = in_decades || low == 0 ? 0.5 : std::abs(low) / 2;
  return high - low > 1e-13 * std::abs(low) ? std::pair(low, high)
                                            : std::pair(low - margin, high + margin);
}

std::string power_text(int exponent) {
  return exponent >= -2 && exponent <= 3 ? join(std::pow(10.0, exponent)) : join("1e", exponent);
}

} // namespace

Axis Axis::linear(std::span<const double> values) {
  const auto [low, high] = extremes(values, false);
  Axis axis(low, high, false);
  axis.add_even_ticks(low, high);
  return axis;
}

Axis Axis::logarithmic(std::span<const double> values, bool whole_decades) {
  constexpr double most_decades = 16; // below that is rounding
  auto [low, high] = extremes(values, true);
  if (whole_decades) {
    high = std::ceil(high);
    low = std::max(std::floor(low), high - most_decades);
  }
  Axis axis(low, high, true);
  if (std::floor(high) - std::ceil(low) < 1) {
    axis.add_even_ticks(std::pow(10.0, low), std::pow(10.0, high));
  } else {
    axis.add_decade_ticks();
  }
  return axis;
}

Axis Axis::degrees() {
  Axis axis(-190, 190, false);
  for (int angle = -180; angle <= 180; angle += 90) {
    axis.ticks_.push_back({static_cast<double>(angle), std::to_string(angle)});
  }
  return axis;
}

double Axis::fraction(double value) const {
  return ((in_decades_ ? std::log10(value) : value) - low_) / (high_ - low_);
}

// In steps of 1, 2 or 5 times a power of ten.
void Axis::add_even_ticks(double low, double high) {
  const double least = high / most_labels - low / most_labels;
  const double unit = std::pow(10.0, std::floor(std::log10(least)));
  const double step =
      unit * (least <= unit ? 1 : (least <= 2 * unit ? 2 : (least <= 5 * unit ? 5 : 10)));
  const int digits = 2 + static_cast<int>(std::log10(std::max({-low, high, step}) / step));
  for (int k = 0; k <= most_labels; ++k) {
    const double value = (std::ceil(low / step) + k) * step + 0.0;
    if (value <= high + 1e-9 * step) {
      ticks_.push_back({value, join(std::setprecision(std::max(digits, 6)), value)});
    }
  }
}

void Axis::add_decade_ticks() {
  const auto stride = static_cast<int>(std::ceil((high_ - low_) / most_labels));
  for (auto exponent = static_cast<int>(std::floor(low_)); exponent <= high_; ++exponent) {
    for (int multiple = 1; multiple < (stride == 1 ? 10 : 2); ++multiple) {
      const double value = multiple * std::pow(10.0, exponent);
      if (std::abs(fraction(value) - 0.5) <= 0.5 + 1e-9) {
        ticks_.push_back(
            {value, multiple == 1 && exponent % stride == 0 ? power_text(exponent) : ""});
      }
    }
  }
}

} // namespace cli
