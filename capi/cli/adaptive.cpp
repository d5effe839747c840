// A resonance between two samples shows long before its peak is hit: it adds r / (mu - pole) to the
// response, which no polynomial follows. So a gap is halved until the cubic through the four
// nearest samples predicts its middle. The samples then crowd around each pole, down to the peak's
// width.
#include "adaptive.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cli {
namespace {

constexpr double allowed_miss = 1e-4; // of the cubic, relative to the curve's size there
constexpr double fewest_gaps = 128;   // before the first halving
constexpr double narrowest = 1e-8;    // of a gap, relative to the range: undamped peaks never end
constexpr double rounding = 1e-11;    // relative to the norm of x, or the largest output
constexpr int64_t most_added = 200'000;
constexpr int64_t most_numbers = 1 << 26;
constexpr int stencil = 4;

struct Sample {
  double position; // in gaps of the range
  int64_t index;   // in the response
  bool open;       // the gap that follows needs a look
};

class Sampler {
public:
  Sampler(const Evaluator &evaluator, const MuRange &range)
      : evaluator_(evaluator), range_(range),
        gaps_(static_cast<double>(std::max<int64_t>(range.count - 1, 1))) {}

  Response sample() {
    const double parts = std::exp2(std::max(std::ceil(std::log2(fewest_gaps / gaps_)), 0.0));
    std::vector<double> positions;
    for (int64_t k = 0; k <= static_cast<int64_t>(gaps_ * parts); ++k) {
      positions.push_back(static_cast<double>(k) / parts);
      samples_.push_back({positions.back(), k, true});
    }
    evaluate(positions);
    const int64_t curves = std::max<int64_t>(all_.loads * std::max<int64_t>(all_.outputs, 1), 1);
    const int64_t most = 2 * all_.count() + std::min(most_added, most_numbers / curves);
    while (!(positions = open_middles()).empty()) {
      if (all_.count() + std::ssize(positions) > most) {
        evaluator_.diagnostics.warn(join("--adaptive stopped at ", all_.count(),
                                         " values, and peaks may be ",
                                         "missing; split the range, or ask for more accuracy"));
        break;
      }
      halve(positions);
    }
    Response ordered;
    for (const Sample &sample : samples_) {
      ordered.append(all_, sample.index);
    }
    return ordered;
  }

private:
  void evaluate(const std::vector<double> &positions) {
    std::vector<Complex> mu;
    mu.reserve(positions.size());
    for (const double position : positions) {
      mu.push_back(range_.point(position, gaps_));
    }
    const Response more = evaluator_.at(mu);
    for (int64_t k = 0; k < more.count(); ++k) {
      all_.append(more, k);
    }
  }

  std::vector<double> open_middles() {
    samples_.back().open = false;
    std::vector<double> middles;
    for (std::size_t k = 0; k < samples_.size(); ++k) {
      if (samples_[k].open) {
        middles.push_back((samples_[k].position + samples_[k + 1].position) / 2);
      }
    }
    return middles;
  }

  void halve(const std::vector<double> &middles) {
    int64_t index = all_.count();
    evaluate(middles);
    std::vector<Sample> merged;
    auto position = middles.begin();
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

  // Without outputs, the curves are the norms.
  [[nodiscard]] Complex value(int64_t k, int64_t load, int64_t output) const {
    return all_.outputs == 0 ? all_.norms[all_.line(k, load)]
                             : all_.values[all_.place(k, load, output)];
  }

  // What cannot be told from an error of the solution.
  [[nodiscard]] double noise(int64_t k, int64_t load) const {
    double largest = 0;
    for (int64_t output = 0; output < std::max<int64_t>(all_.outputs, 1); ++output) {
      largest = std::max(largest, std::abs(value(k, load, output)));
    }
    return largest * std::max(rounding, all_.residuals[all_.line(k, load)]);
  }

  [[nodiscard]] bool is_predicted(const Sample &middle, int64_t gap) const {
    const int64_t first = std::clamp<int64_t>(gap - 1, 0, std::ssize(samples_) - stencil);
    const std::span<const Sample> near = std::span(samples_).subspan(first, stencil);
    std::array<double, stencil> weights{1, 1, 1, 1}; // Lagrange's
    for (int i = 0; i < stencil; ++i) {
      for (int j = 0; j < stencil; ++j) {
        weights[i] *=
            i == j ? 1
                   : (middle.position - near[j].position) / (near[i].position - near[j].position);
      }
    }
    for (int64_t load = 0; load < all_.loads; ++load) {
      const double floor = noise(middle.index, load);
      for (int64_t output = 0; output < std::max<int64_t>(all_.outputs, 1); ++output) {
        Complex miss = value(middle.index, load, output);
        for (int i = 0; i < stencil; ++i) {
          miss -= weights[i] * value(near[i].index, load, output);
        }
        const double size = std::max(std::abs(value(samples_[gap].index, load, output)),
                                     std::abs(value(samples_[gap + 1].index, load, output)));
        if (std::abs(miss) > allowed_miss * size + floor) {
          return false;
        }
      }
    }
    return true;
  }

  const Evaluator &evaluator_;
  const MuRange &range_;
  double gaps_;
  Response all_; // in the order of evaluation
  std::vector<Sample> samples_;
};

} // namespace

Response sample_adaptively(const Evaluator &evaluator, const MuRange &range) {
  return Sampler(evaluator, range).sample();
}

} // namespace cli
