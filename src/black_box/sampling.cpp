// Each new sample first tests the fits, which have not seen it. If it fails, they are made again.
// The places of the tests are chosen in several ways, and the fits must pass all of them in a row,
// and then a test at each pole that lies nearer to a target than to the samples, and one in each
// gap that is still wide.
#include "black_box/sampling.hpp"

#include "black_box/table_walk.hpp"

namespace infgmres::black_box {
namespace {

constexpr Index most_samples = 72;    // in one stretch
constexpr Index most_candidates = 32; // for a test, between two samples
constexpr Index few_candidates = 4;   // once the samples are many
constexpr Index stalled_tests = 12;   // in a row, without progress

enum class Test { disagreement, widest_gap, largest_change };
constexpr std::array tests{Test::disagreement, Test::widest_gap, Test::largest_change,
                           Test::disagreement, Test::widest_gap, Test::disagreement};

} // namespace

class StretchSampler {
public:
  StretchSampler(Samples &samples, Index first, Index last, double passable, Index least_samples)
      : samples_(samples), targets_(samples.targets()), first_(first), last_(last),
        passable_(passable), least_samples_(least_samples), spans_{&samples.matrix, &samples.loads},
        fits_{RationalFit(samples.matrix, targets_, first, last),
              RationalFit(samples.loads, targets_, first, last)} {}

  // Nothing if the stretch must be split. If a sample or `listen` throws, it can be run again.
  std::optional<Stretch> run(const std::function<void()> &listen) {
    for (std::vector<Index> taken;
         std::ssize(taken = samples_.between(first_, last_)) <= last_ - first_;) {
      listen();
      if (passes_ == 0 && std::ssize(taken) >= most_samples) {
        return std::nullopt;
      }
      if (passes_ == 0) {
        update_fits();
      }
      std::optional<Index> target =
          passes_ < tests.size() ? place_of(tests[passes_], taken) : place_of_pole(taken);
      target = target ? target : place_in_wide_gap(taken);
      if (!target) {
        return has_spike() ? std::nullopt : std::optional(fitted());
      }
      samples_.take(*target);
      passes_ = passes_at(*target) ? passes_ + 1 : 0;
    }
    return passes_ >= 2 && !has_spike() ? fitted() : Stretch::unfitted(first_, last_);
  }

private:
  [[nodiscard]] double allowance(std::size_t part) const {
    return std::max(test_allowance * spans_[part]->resolution(), stalled_at_[part]);
  }

  void update_fits() {
    for (std::size_t part = 0; part < fits_.size(); ++part) {
      if (noises_[part] != spans_[part]->noise()) { // the support has followed the noise
        noises_[part] = spans_[part]->noise();
        fits_[part] = RationalFit(*spans_[part], targets_, first_, last_);
      }
      fits_[part].update(allowance(part) / test_allowance);
    }
  }

  bool passes_at(Index target) {
    bool passed = true;
    for (std::size_t part = 0; part < fits_.size(); ++part) {
      std::vector<double> &misfits = misfits_[part];
      misfits.push_back(fits_[part].misfit(target));
      if (std::ssize(misfits) >= stalled_tests) {
        const auto latest = std::span(misfits).last(stalled_tests);
        const double earlier = std::ranges::max(latest.first(stalled_tests / 2));
        const double later = std::ranges::max(latest.last(stalled_tests / 2));
        if (later > allowance(part) && later > earlier / 4 &&
            std::max(earlier, later) < passable_) {
          stalled_at_[part] = std::max(earlier, later);
        }
      }
      passed = passed && misfits.back() <= allowance(part);
    }
    return passed;
  }

  [[nodiscard]] Fits rivals() const { return {fits_[0].rival(), fits_[1].rival()}; }

  // In units of the allowance.
  [[nodiscard]] double disagreement(const Fits &others, Complex mu) const {
    return std::max(fits_[0].distance(others[0], mu) / allowance(0),
                    fits_[1].distance(others[1], mu) / allowance(1));
  }

  [[nodiscard]] double change(Index left, Index right) const {
    double largest = 0;
    for (const SampleSpan *span : spans_) {
      const SampleSpan::Sample &a = span->samples.at(left);
      const SampleSpan::Sample &b = span->samples.at(right);
      for (Index k = 0; k < span->basis.rank() && a.size + b.size > 0; ++k) {
        largest = std::max(largest, std::abs(a[k] - b[k]) / (a.size + b.size));
      }
    }
    return largest;
  }

  // The target, not yet sampled, with the highest score; among equals, one far from the samples.
  [[nodiscard]] Index place_of(Test test, const std::vector<Index> &taken) const {
    const Fits others = test == Test::disagreement ? rivals() : fits_;
    std::tuple<double, Index, Index> best{-1, 0, 0};
    for (std::size_t gap = 0; gap + 1 < taken.size(); ++gap) {
      const Index left = taken[gap];
      const Index right = taken[gap + 1];
      const auto score = [&](Complex mu) {
        switch (test) {
        case Test::disagreement:
          return std::floor(disagreement(others, mu));
        case Test::largest_change:
          return change(left, right);
        default:
          return 0.0;
        }
      };
      const Index steps = std::min(
          right - left, std::ssize(taken) < most_samples / 2 ? most_candidates : few_candidates);
      for (Index step = 1; step < steps; ++step) {
        const Index target = left + (right - left) * step / steps;
        best = std::max(best,
                        {score(targets_[target]), std::min(target - left, right - target), target});
      }
    }
    return std::get<2>(best);
  }

  [[nodiscard]] std::optional<Index> place_of_pole(const std::vector<Index> &taken) const {
    for (const RationalFit &fit : fits_) {
      for (const Complex pole : fit.poles()) {
        const Index target = nearest_target(targets_, first_, last_, pole);
        const double reach = 1.2 * std::abs(pole - targets_[target]);
        if (std::ranges::all_of(taken,
                                [&](Index t) { return std::abs(pole - targets_[t]) > reach; })) {
          return target;
        }
      }
    }
    return std::nullopt;
  }

  // A term that is switched on in a window leaves no trace outside it.
  [[nodiscard]] std::optional<Index> place_in_wide_gap(const std::vector<Index> &taken) const {
    const Index widest = std::ssize(targets_) / (least_samples_ - 1) + 1;
    for (std::size_t gap = 0; gap + 1 < taken.size(); ++gap) {
      if (const Index width = taken[gap + 1] - taken[gap]; width > widest) {
        return taken[gap] + width / ((width + widest - 1) / widest);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] bool has_spike() const {
    return fits_[0].has_spike(allowance(0)) || fits_[1].has_spike(allowance(1));
  }

  [[nodiscard]] Stretch fitted() const {
    Stretch stretch = Stretch::fitted(targets_, first_, last_, fits_);
    stretch.stalled = stalled_at_[0] + stalled_at_[1] > 0;
    return stretch;
  }

  Samples &samples_;
  std::span<const Complex> targets_;
  Index first_;
  Index last_;
  double passable_;
  Index least_samples_;
  // Each for A and for b.
  std::array<const SampleSpan *, 2> spans_;
  Fits fits_;
  std::array<std::vector<double>, 2> misfits_; // of the tests so far
  std::array<double, 2> stalled_at_{};
  std::array<double, 2> noises_{};
  std::size_t passes_ = 0; // tests in a row
};

Sampler::Sampler(Samples &samples, double passable, Index least_samples, bool may_walk)
    : samples_(samples), passable_(passable),
      least_samples_(least_samples), ends_{std::ssize(samples.targets()) - 1}, may_walk_(may_walk) {
}

Sampler::~Sampler() = default;

const std::vector<Stretch> &Sampler::run(const std::function<void()> &listen) {
  while (!ends_.empty()) {
    const Index first = stretches_.empty() ? 0 : stretches_.back().last;
    if (walk_is_next_) {
      stretches_ = walk_table(samples_, listen);
      walk_is_next_ = false;
      std::erase_if(
          ends_, [&](Index end) { return !stretches_.empty() && end <= stretches_.back().last; });
      continue;
    }
    if (!current_) {
      current_ = std::make_unique<StretchSampler>(samples_, first, ends_.back(), passable_,
                                                  least_samples_);
    }
    if (std::optional<Stretch> done = current_->run(listen)) {
      stretches_.push_back(std::move(*done));
      ends_.pop_back();
    } else {
      walk_is_next_ = std::exchange(may_walk_, false) && looks_tabulated(samples_);
      // The samples crowd where the trouble is.
      const std::vector<Index> taken = samples_.between(first, ends_.back());
      ends_.push_back(taken[taken.size() / 2]);
    }
    current_.reset();
  }
  return stretches_;
}

} // namespace infgmres::black_box
