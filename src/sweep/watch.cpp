#include "sweep/watch.hpp"

#include <numeric>
#include <optional>

namespace infgmres {
namespace {

constexpr Index most_monitors = 128;
constexpr Index batch_size = 1024;

// Estimates must be this far below the tolerance: some six standard deviations of the sketch.
constexpr double safety = 0.85;

// Peaks narrower than this part of an interval are not looked into.
constexpr double finest_gap = 1e-6;
constexpr std::size_t most_samples = 50'000;

// Whether steps can no longer lower the estimate by much, or not below the tolerance.
bool at_floor(const Estimate &estimate, double tolerance) {
  return estimate.misfit <= (estimate.floor > tolerance ? 3 : 0.5) * estimate.floor;
}

} // namespace

Watch::Watch(const Targets &targets, double tolerance, const Approximation &approximation,
             Machine &machine)
    : tolerance_(tolerance), approximation_(approximation), machine_(machine),
      generation_(approximation.model.generation) {
  const SmallVector samples = targets.samples();
  targets_.resize(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    targets_[i].mu = samples[i];
  }
  for (const Interval &interval : targets.intervals) {
    Band &band = bands_.emplace_back(Band{interval, {}});
    for (const double position : interval.samples()) {
      const auto found = std::ranges::lower_bound(samples, interval.at(position), precedes);
      band.samples.push_back({position, found - samples.begin()});
    }
  }
  follow(open_targets());
}

void Watch::judge(Monitor &monitor) {
  Target &target = targets_[monitor.target];
  const Coordinates &result = monitor.fit.update(approximation_);
  const double goal = safety * tolerance_;
  double excess = 0;
  double worst_open = 0;
  for (Index column = 0; column < std::ssize(result.estimates); ++column) {
    const Estimate &estimate = result.estimates[column];
    if (estimate.total() > goal && !at_floor(estimate, tolerance_)) {
      excess += std::log10(std::min(estimate.total(), 1e3 * estimate.blank) /
                           std::max(goal, estimate.floor)) +
                1e-9;
      monitor.column = estimate.total() > worst_open ? column : monitor.column;
      worst_open = std::max(worst_open, estimate.total());
    }
  }
  monitor.gain = monitor.excess - excess;
  monitor.excess = excess;
  target.estimate = std::ranges::max(result.estimates, {}, &Estimate::total);
  target.size = euclidean_norm(result.y.all());
  target.checked = clock_;
  if (!monitor.fit.coefficients().finite()) {
    target.verdict = Verdict::undefined;
  } else if (!target.given_up) {
    const Verdict done = target.estimate.total() <= goal ? Verdict::met : Verdict::rounding_floor;
    target.verdict = worst_open > 0 ? Verdict::open : done;
  }
}

double Watch::update() {
  ++clock_;
  if (generation_ != approximation_.model.generation) {
    generation_ = approximation_.model.generation;
    trusted_since_ = clock_;
  }
  const Index count = std::ssize(monitors_);
  const Index work = count * fit_work(approximation_.model) / (4 * approximation_.model.rank() + 4);
  machine_.team.split(count, work, [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) {
      judge(monitors_[i]);
    }
  });
  double gain = 0;
  for (const Monitor &monitor : monitors_) {
    gain += monitor.gain;
  }
  std::erase_if(monitors_,
                [&](auto &each) { return targets_[each.target].verdict != Verdict::open; });
  return gain;
}

// Judges the targets, and returns the monitors of those that are open if asked to.
std::vector<Monitor> Watch::check(std::span<const Index> targets, bool keep) {
  std::vector<Monitor> open;
  for (Index first = 0; first < std::ssize(targets); first += batch_size) {
    const std::span batch =
        targets.subspan(first, std::min(batch_size, std::ssize(targets) - first));
    SmallVector mu(batch.size());
    std::ranges::transform(batch, mu.begin(), [&](Index target) { return targets_[target].mu; });
    std::vector<Coefficients> values = approximation_.formulas.at(mu, machine_.communicator);
    std::vector<std::optional<Monitor>> kept(batch.size());
    const Index work = std::ssize(batch) * fit_work(approximation_.model) / 16;
    machine_.team.split(std::ssize(batch), work, [&](Index begin, Index end, int) {
      for (Index i = begin; i < end; ++i) {
        Monitor monitor{batch[i], Fit(mu[i], std::move(values[i]))};
        judge(monitor);
        if (keep && targets_[batch[i]].verdict == Verdict::open) {
          kept[i] = std::move(monitor);
        }
      }
    });
    for (std::optional<Monitor> &monitor : kept) {
      if (monitor) {
        open.push_back(std::move(*monitor));
      }
    }
  }
  return open;
}

void Watch::follow(std::vector<Index> candidates) {
  std::ranges::sort(candidates, precedes, [&](Index target) { return targets_[target].mu; });
  std::vector<Index> chosen = spread(std::ssize(candidates), most_monitors);
  for (Index &position : chosen) {
    position = candidates[position];
  }
  monitors_ = check(chosen, true);
}

std::vector<Index> Watch::open_targets() const {
  std::vector<Index> open;
  for (Index i = 0; i < std::ssize(targets_); ++i) {
    if (targets_[i].verdict == Verdict::open) {
      open.push_back(i);
    }
  }
  return open;
}

void Watch::check_all() {
  // A least residual only falls as the basis grows, unless rounding errors have a say. But peaks
  // between the samples of an interval show only among estimates of one age.
  const bool monotone = approximation_.extraction == Extraction::minres && bands_.empty();
  std::vector<Index> outdated;
  for (Index i = 0; i < std::ssize(targets_); ++i) {
    const Target &target = targets_[i];
    const bool stays_met = monotone && target.verdict == Verdict::met &&
                           target.checked >= trusted_since_ &&
                           target.estimate.floor < tolerance_ / 10;
    if (target.checked != clock_ && !stays_met) {
      outdated.push_back(i);
    }
  }
  check(outdated, false);
}

void Watch::distrust() { trusted_since_ = ++clock_; }

bool Watch::has_work() {
  while (monitors_.empty()) {
    check_all();
    const std::vector<Index> open = open_targets();
    bool refined = false;
    for (std::size_t i = 0; i < bands_.size() && open.empty(); ++i) {
      refined = refine(bands_[i]) || refined;
    }
    if (open.empty() && !refined) {
      return false;
    }
    follow(open);
  }
  return true;
}

// Halves the gaps beside each sharp peak of the residual or of |x~|, which is where x~ has a pole
// near the interval. Between samples on a flat peak, nothing can hide.
bool Watch::refine(Band &band) {
  const std::vector<Sample> &samples = band.samples;
  const auto sharp_peak = [&](std::size_t i, const auto &value) {
    const double here = value(targets_[samples[i].target]);
    const double left = value(targets_[samples[i > 0 ? i - 1 : i].target]);
    const double right = value(targets_[samples[std::min(i + 1, samples.size() - 1)].target]);
    return here >= std::max(left, right) && here > 1.15 * std::min(left, right);
  };
  const auto suspect = [&](std::size_t i) {
    const Target &target = targets_[samples[i].target];
    const auto residual = [](const Target &each) { return each.estimate.total(); };
    const auto size = [](const Target &each) { return each.size; };
    // At the rounding floor, the peaks of the residual are noise.
    const bool matters = target.estimate.misfit > std::max(tolerance_ / 100, target.estimate.floor);
    return target.verdict == Verdict::met &&
           (sharp_peak(i, size) || (matters && sharp_peak(i, residual)));
  };
  std::vector<Sample> finer;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    finer.push_back(samples[i]);
    if (i + 1 == samples.size() || samples.size() > most_samples) {
      continue;
    }
    const double gap = samples[i + 1].position - samples[i].position;
    const Complex mu = band.interval.at(samples[i].position + gap / 2);
    // Near 0, geometric samples resolve finer features.
    const double extent = std::abs(band.interval.to - band.interval.from);
    const double least_gap = finest_gap * std::clamp(std::abs(mu) / extent, 1e-6, 1.0);
    const bool distinct =
        mu != targets_[samples[i].target].mu && mu != targets_[samples[i + 1].target].mu;
    if (gap > least_gap && distinct && (suspect(i) || suspect(i + 1))) {
      finer.push_back({samples[i].position + gap / 2, std::ssize(targets_)});
      targets_.emplace_back().mu = mu;
    }
  }
  const bool refined = finer.size() > samples.size();
  band.samples = std::move(finer);
  return refined;
}

const Monitor &Watch::most_urgent() const {
  return *std::ranges::max_element(monitors_, {}, [&](const Monitor &monitor) {
    return std::log10(monitor.fit.result().estimates[monitor.column].total()) -
           targets_[monitor.target].futile_steps;
  });
}

const Monitor *Watch::monitor_of(Index target) const {
  const auto found = std::ranges::find(monitors_, target, &Monitor::target);
  return found == monitors_.end() ? nullptr : &*found;
}

double Watch::remaining() const {
  return std::accumulate(monitors_.begin(), monitors_.end(), 0.0,
                         [](double sum, const Monitor &monitor) { return sum + monitor.excess; });
}

double Watch::worst_residual() const {
  double worst = 0;
  for (const Target &target : targets_) {
    // A met target is left alone, so its estimate is out of date while others are still open.
    if (target.checked == clock_ || (target.checked >= 0 && monitors_.empty())) {
      worst = std::max(worst, target.estimate.total());
    }
  }
  return worst;
}

void Watch::give_up(Index target, Verdict why) {
  targets_[target].verdict = why;
  targets_[target].given_up = true;
  std::erase_if(monitors_, [&](const Monitor &monitor) { return monitor.target == target; });
}

Fit Watch::fit_at(Index target) const {
  const Complex mu = targets_[target].mu;
  Fit fit(mu, approximation_.formulas.at({&mu, 1}, machine_.communicator).front());
  fit.update(approximation_);
  return fit;
}

} // namespace infgmres
