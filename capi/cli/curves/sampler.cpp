// A resonance between two samples shows long before its peak is hit: it adds r / (mu - pole) to the
// response, which no polynomial follows. So a gap is halved until the cubic through the four
// nearest samples predicts its middle. The samples then crowd around each pole, down to the peak's
// width.
#include "curves/sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace curves {
namespace {

constexpr double allowed_miss = 1e-4; // of the cubic, relative to the curve's size there
constexpr double fewest_gaps = 128;   // before the first halving
constexpr double narrowest = 1e-8;    // of a gap, relative to the range: undamped peaks never end
constexpr double rounding = 1e-11;    // relative to the norm of x, or the largest output
constexpr int64_t most_added = 200'000;
constexpr int64_t most_numbers = 1 << 26;
constexpr int stencil = 4;

} // namespace

Sampler::Sampler(int64_t count, int64_t loads, int64_t curves)
    : gaps_(static_cast<double>(std::max<int64_t>(count - 1, 1))), loads_(loads), curves_(curves) {
  const double parts = std::exp2(std::max(std::ceil(std::log2(fewest_gaps / gaps_)), 0.0));
  for (int64_t k = 0; k <= static_cast<int64_t>(gaps_ * parts); ++k) {
    wanted_.push_back(static_cast<double>(k) / parts);
  }
  most_samples_ = 2 * std::ssize(wanted_) + std::min(most_added, most_numbers / (loads * curves));
}

void Sampler::supply(std::span<const Complex> values, std::span<const double> residuals) {
  values_.insert(values_.end(), values.begin(), values.end());
  residuals_.insert(residuals_.end(), residuals.begin(), residuals.end());
  if (samples_.empty()) {
    for (const double position : wanted_) {
      samples_.push_back({position, std::ssize(samples_), true});
    }
    samples_.back().open = false;
  } else {
    halve();
  }
  wanted_.clear();
  for (std::size_t k = 0; k < samples_.size(); ++k) {
    if (samples_[k].open) {
      wanted_.push_back((samples_[k].position + samples_[k + 1].position) / 2);
    }
  }
  if (std::ssize(samples_) + std::ssize(wanted_) > most_samples_) {
    warning_ = "stopped at " + std::to_string(samples_.size()) +
               " values, and peaks may be missing; split the range, or ask for more accuracy";
    wanted_.clear();
  }
}

std::vector<int64_t> Sampler::order() const {
  std::vector<int64_t> indices(samples_.size());
  std::ranges::transform(samples_, indices.begin(), &Sample::index);
  return indices;
}

void Sampler::halve() {
  int64_t index = std::ssize(samples_);
  std::vector<Sample> merged;
  auto position = wanted_.begin();
  for (int64_t k = 0; k < std::ssize(samples_); ++k) {
    merged.push_back(samples_[k]);
    if (samples_[k].open) {
      Sample middle{*position++, index++, false};
      middle.open =
          middle.position - samples_[k].position > narrowest * gaps_ && !is_predicted(middle, k);
      merged.back().open = middle.open;
      merged.push_back(middle);
    }
  }
  samples_ = std::move(merged);
}

Complex Sampler::value(int64_t k, int64_t load, int64_t curve) const {
  return values_[(k * loads_ + load) * curves_ + curve];
}

// What cannot be told from an error of the solution.
double Sampler::noise(int64_t k, int64_t load) const {
  double largest = 0;
  for (int64_t curve = 0; curve < curves_; ++curve) {
    largest = std::max(largest, std::abs(value(k, load, curve)));
  }
  return largest * std::max(rounding, residuals_[k * loads_ + load]);
}

bool Sampler::is_predicted(const Sample &middle, int64_t gap) const {
  const int64_t first = std::clamp<int64_t>(gap - 1, 0, std::ssize(samples_) - stencil);
  const std::span<const Sample> near = std::span(samples_).subspan(first, stencil);
  std::array<double, stencil> weights{1, 1, 1, 1}; // Lagrange's
  for (int i = 0; i < stencil; ++i) {
    for (int j = 0; j < stencil; ++j) {
      weights[i] *=
          i == j ? 1 : (middle.position - near[j].position) / (near[i].position - near[j].position);
    }
  }
  for (int64_t load = 0; load < loads_; ++load) {
    const double floor = noise(middle.index, load);
    for (int64_t curve = 0; curve < curves_; ++curve) {
      Complex miss = value(middle.index, load, curve);
      for (int i = 0; i < stencil; ++i) {
        miss -= weights[i] * value(near[i].index, load, curve);
      }
      const double size = std::max(std::abs(value(samples_[gap].index, load, curve)),
                                   std::abs(value(samples_[gap + 1].index, load, curve)));
      if (std::abs(miss) > allowed_miss * size + floor) {
        return false;
      }
    }
  }
  return true;
}

} // namespace curves
