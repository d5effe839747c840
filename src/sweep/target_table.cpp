#include "sweep/target_table.hpp"

namespace infgmres {
namespace {

// Peaks narrower than this part of an interval are not looked into.
constexpr double finest_gap = 1e-6;
constexpr std::size_t most_interval_samples = 50'000;
constexpr int most_futile_checks = 4;
constexpr int most_own_centers = 3;

Target target_at(Complex mu, bool in_interval) {
  Target target;
  target.mu = mu;
  target.in_interval = in_interval;
  return target;
}

} // namespace

Finding::Finding(const Accuracy &accuracy, const Goal &goal)
    : shortfall(goal.assess(accuracy)), error(accuracy.worst_error()),
      size(euclidean_norm(accuracy.norms)) {
  const auto worst = std::ranges::max_element(accuracy.residuals, {}, &Estimate::total);
  residual = *worst;
  blank = accuracy.blanks[worst - accuracy.residuals.begin()];
  note_outputs(accuracy, goal);
  if (accuracy.slope) {
    error = std::max(error, accuracy.slope->worst_error());
    note_outputs(*accuracy.slope, goal);
  }
}

void Finding::note_outputs(const Accuracy &accuracy, const Goal &goal) {
  for (Index place = 0;
       shortfall.output > Shortfall::aim && place < std::ssize(accuracy.output_errors); ++place) {
    if (goal.output_shortfall(accuracy, place) > Shortfall::aim) {
      const double absolute = accuracy.output_errors[place].total();
      output_error = std::max(output_error, ratio(absolute, goal.output_size(accuracy, place)));
      output_noise = std::max(output_noise, goal.is_noise(accuracy, place) ? absolute : infinity);
    }
  }
}

TargetTable::TargetTable(const Targets &targets) {
  for (const Complex mu : targets.samples()) {
    targets_.push_back(target_at(mu, false));
  }
  for (const Interval &interval : targets.intervals) {
    intervals_.push_back({interval, interval.samples()});
    for (const double fraction : intervals_.back().fractions) {
      targets_[position(interval.at(fraction))].in_interval = interval.from != interval.to;
    }
  }
  open_ = size();
}

Index TargetTable::position(Complex mu) const {
  return std::ranges::lower_bound(targets_, mu, precedes, &Target::mu) - targets_.begin();
}

const Target *TargetTable::find(Complex mu) const {
  const Index place = position(mu);
  return place < size() && targets_[place].mu == mu ? &targets_[place] : nullptr;
}

Range TargetTable::range(const Stretch &stretch) const {
  const auto end = std::ranges::upper_bound(targets_, stretch.last, precedes, &Target::mu);
  return {position(stretch.first), end - targets_.begin() - 1};
}

std::vector<char> TargetTable::open_flags() const {
  std::vector<char> flags(targets_.size());
  std::ranges::transform(targets_, flags.begin(),
                         [](const Target &target) { return target.verdict == Verdict::open; });
  return flags;
}

std::vector<Index> TargetTable::open_in(Range range) const {
  std::vector<Index> positions;
  for (Index i = range.first; i <= range.last; ++i) {
    if (targets_[i].verdict == Verdict::open) {
      positions.push_back(i);
    }
  }
  return positions;
}

SmallVector TargetTable::values(std::span<const Index> positions) const {
  SmallVector mu(positions.size());
  std::ranges::transform(positions, mu.begin(), [&](Index i) { return targets_[i].mu; });
  return mu;
}

void TargetTable::decide(Target &target, Verdict verdict) {
  open_ += (verdict == Verdict::open ? 1 : 0) - (target.verdict == Verdict::open ? 1 : 0);
  target.verdict = verdict;
}

bool TargetTable::record(Index position, const Finding &finding, bool due, bool near) {
  Target &target = targets_[position];
  const Shortfall &shortfall = finding.shortfall;
  if (shortfall.curable > 0 && due) {
    target.residual_goal =
        std::min(target.residual_goal, 0.4 * ratio(finding.residual.total(), shortfall.curable));
    const bool futile = !(shortfall.curable < 0.7 * target.finding.shortfall.curable);
    target.futile_checks = futile ? target.futile_checks + 1 : 0;
  }
  // What was found earlier stays where it is better.
  const bool better =
      shortfall.met() || (!target.served && !target.finding.shortfall.better_than(shortfall));
  if (better) {
    target.finding = finding;
  }
  const bool hopeless = near && target.futile_checks >= most_futile_checks;
  if (shortfall.curable == 0 || hopeless) {
    const Verdict failure = shortfall.curable == 0 ? Verdict::rounding_floor : Verdict::stalled;
    give_up(position, target.finding.shortfall.met() ? Verdict::met : failure);
  }
  return better;
}

void TargetTable::settle(Index position, const Finding &finding, Verdict otherwise) {
  targets_[position].finding = finding;
  decide(targets_[position], finding.shortfall.met() ? Verdict::met : otherwise);
}

void TargetTable::note_center(Index position, bool solved_there) {
  Target &target = targets_[position];
  if (target.verdict == Verdict::open && (++target.centers >= most_own_centers || solved_there)) {
    abandon(position, solved_there);
  }
}

void TargetTable::give_up(Index position, Verdict why) {
  decide(targets_[position], targets_[position].served ? Verdict::met : why);
}

void TargetTable::abandon(Index position, bool rounding) {
  const Finding &finding = targets_[position].finding;
  rounding = rounding || finding.residual.misfit < 100 * finding.residual.floor;
  const Verdict failure = rounding ? Verdict::rounding_floor : Verdict::stalled;
  give_up(position, finding.shortfall.met() ? Verdict::met : failure);
}

void TargetTable::doubt(Index position, double factor) {
  Target &target = targets_[position];
  const Shortfall &shortfall = target.finding.shortfall;
  if (target.verdict == Verdict::met &&
      factor * std::max(shortfall.error, shortfall.output) > Shortfall::aim) {
    target.finding = {};
    decide(target, Verdict::open);
  }
}

void TargetTable::retry(Index position) {
  Target &target = targets_[position];
  target.served = target.verdict == Verdict::met;
  target.centers = target.futile_checks = 0;
  decide(target, Verdict::open);
}

void TargetTable::reopen_all() {
  for (Target &target : targets_) {
    if (target.verdict != Verdict::undefined) {
      target.finding = {};
      decide(target, Verdict::open);
    }
  }
}

void TargetTable::overlap() {
  const std::vector<char> open = open_flags();
  for (Index i = 0; i < size(); ++i) {
    const bool beside = (i > 0 && open[i - 1] != 0) || (i + 1 < size() && open[i + 1] != 0);
    if (beside && targets_[i].verdict == Verdict::met && !targets_[i].served) {
      decide(targets_[i], Verdict::open);
      targets_[i].served = true;
    }
  }
}

std::vector<Index> TargetTable::refine(double tolerance, bool again) {
  SmallVector added;
  for (Sampled &sampled : intervals_) {
    if (!again || sampled.grew) {
      refine(sampled, tolerance, added);
    }
  }
  std::ranges::sort(added, precedes);
  added.erase(std::unique(added.begin(), added.end()), added.end());
  std::erase_if(added, [&](Complex mu) { return find(mu) != nullptr; });
  for (const Complex mu : added) {
    targets_.push_back(target_at(mu, true));
  }
  open_ += std::ssize(added);
  std::ranges::inplace_merge(targets_, targets_.end() - std::ssize(added), precedes, &Target::mu);
  std::vector<Index> positions(added.size());
  std::ranges::transform(added, positions.begin(), [&](Complex mu) { return position(mu); });
  return positions;
}

// Halves the gaps beside each sharp peak of the residual or of |x~|, which is where x~ has a pole
// near the interval. Between samples on a flat peak, nothing can hide.
void TargetTable::refine(Sampled &sampled, double tolerance, SmallVector &added) const {
  const Interval &interval = sampled.interval;
  const std::vector<double> &fractions = sampled.fractions;
  const Index count = std::ssize(fractions);
  std::vector<const Target *> samples;
  samples.reserve(count);
  // They mostly follow each other in the table, which saves the search.
  for (Index place = -1; const double fraction : fractions) {
    const Complex mu = interval.at(fraction);
    place = place + 1 < size() && targets_[place + 1].mu == mu ? place + 1 : position(mu);
    samples.push_back(&targets_[place]);
  }
  const auto suspect = [&](Index i) {
    const Target &left = *samples[std::max<Index>(i - 1, 0)];
    const Target &right = *samples[std::min(i + 1, count - 1)];
    const Finding &here = samples[i]->finding;
    const auto sharp_peak = [&](const auto &value) {
      const auto [low, high] = std::minmax({value(left.finding), value(right.finding)});
      return value(here) >= high && value(here) > 1.15 * low;
    };
    // At the rounding floor, the peaks of the residual are noise.
    const bool matters =
        here.residual.misfit > std::max({tolerance / 100, 3 * here.residual.floor, 100 * epsilon});
    return samples[i]->verdict == Verdict::met && left.verdict != Verdict::open &&
           right.verdict != Verdict::open &&
           (sharp_peak([](const Finding &each) { return each.size; }) ||
            (matters && sharp_peak([](const Finding &each) { return each.residual.total(); })));
  };
  std::vector<char> suspects(count);
  for (Index i = 0; i < count && fractions.size() <= most_interval_samples; ++i) {
    suspects[i] = static_cast<char>(suspect(i));
  }
  std::vector<double> finer;
  for (Index i = 0; i < count; ++i) {
    finer.push_back(fractions[i]);
    if (i + 1 == count || (suspects[i] == 0 && suspects[i + 1] == 0)) {
      continue;
    }
    const double gap = fractions[i + 1] - fractions[i];
    const Complex mu = interval.at(fractions[i] + gap / 2);
    // Near 0, geometric samples resolve finer features.
    const double extent = std::abs(interval.to - interval.from);
    const double least_gap = finest_gap * std::clamp(std::abs(mu) / extent, 1e-6, 1.0);
    const bool distinct = mu != samples[i]->mu && mu != samples[i + 1]->mu;
    if (gap > least_gap && distinct) {
      finer.push_back(fractions[i] + gap / 2);
      added.push_back(mu);
    }
  }
  sampled.grew = finer.size() > fractions.size();
  sampled.fractions = std::move(finer);
}

} // namespace infgmres
