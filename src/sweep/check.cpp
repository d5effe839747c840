#include "sweep/check.hpp"

namespace infgmres {
namespace {

constexpr Index batch_size = 256;
constexpr Index most_confirmations = 16;
constexpr int most_futile_checks = 4;

} // namespace

// Returns whether any of them needs no more steps.
bool Check::judge_all(std::span<const Complex> mu, std::vector<Judged> &judged) {
  bool any = false;
  for (Index first = 0; first < std::ssize(mu); first += batch_size) {
    const std::span batch = mu.subspan(first, std::min(batch_size, std::ssize(mu) - first));
    std::vector<Fit> fits = candidate_.fit(batch, false);
    // Least squares saves the few at which Galerkin's residual has a peak.
    std::vector<Index> near_misses;
    SmallVector again;
    for (Index i = 0; i < std::ssize(fits); ++i) {
      const double curable = fits[i].shortfall.curable;
      if (fits[i].galerkin && curable > 0 &&
          (candidate_.price_of_fit() < 1e-4 ||
           (curable < 10 && 32 * std::ssize(again) < std::ssize(batch) - 16))) {
        near_misses.push_back(i);
        again.push_back(batch[i]);
      }
    }
    std::vector<Fit> better = candidate_.fit(again, true);
    for (std::size_t i = 0; i < better.size(); ++i) {
      fits[near_misses[i]] = std::move(better[i]);
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      any = any || fits[i].shortfall.curable == 0;
      const Finding finding(fits[i].accuracy, goal());
      judged.push_back(
          {batch[i], finding,
           std::make_shared<PointValue>(PointValue{false, {}, std::move(fits[i].accuracy)})});
    }
  }
  return any;
}

void Check::judge_while_passing(const SmallVector &mu, std::vector<Judged> &judged) {
  Index count = 2;
  for (Index first = 0; first < std::ssize(mu); first += count) {
    count = std::min(std::max<Index>(first / 4 * 2, 2), std::ssize(mu) - first);
    if (!judge_all(std::span(mu).subspan(first, count), judged)) {
      return;
    }
  }
}

// Confirms the worst target that has passed, and more of them where rounding errors, which are only
// known roughly, could matter.
bool Check::confirm(std::span<const Judged> judged) {
  std::vector<const Judged *> passed;
  for (const Judged &each : judged) {
    if (goal().bounds_residual && each.finding.shortfall.residual <= 1) {
      passed.push_back(&each);
    }
  }
  const auto risk = [](const Judged *each) {
    return each->finding.residual.misfit + 4 * each->finding.residual.floor;
  };
  std::ranges::stable_sort(passed, std::greater(), risk);
  for (Index i = 0; i < std::min<Index>(most_confirmations, std::ssize(passed)); ++i) {
    if (i > 0 && risk(passed[i]) <= goal().tolerance) {
      break;
    }
    if (!candidate_.confirm(passed[i]->mu)) {
      return false;
    }
  }
  return true;
}

void Check::judge(Band &band, std::span<const Index> due, Range bounds) {
  const SmallVector inside = band.values(due);
  // Each run of open targets beside those is walked from that side.
  std::vector<SmallVector> walks;
  std::vector<char> open = band.open_flags();
  for (const Index position : due) {
    open[position] = 0;
  }
  for (const Index position : due) {
    for (const Index step : {-1, 1}) {
      SmallVector walk;
      for (Index i = position + step; i >= bounds.first && i <= bounds.last && open[i] != 0;
           i += step) {
        walk.push_back(band[i].mu);
        open[i] = 0;
      }
      if (!walk.empty()) {
        walks.push_back(std::move(walk));
      }
    }
  }

  candidate_.complete(std::ssize(inside));
  std::vector<Judged> judged;
  do {
    judged.clear();
    judge_all(inside, judged);
    for (const SmallVector &walk : walks) {
      judge_while_passing(walk, judged);
    }
  } while (!confirm(judged));

  while (!judged.empty()) {
    for (const Judged &each : judged) {
      record(band, each, std::ranges::binary_search(inside, each.mu, precedes));
    }
    judged.clear();
    judge_all(band.values(band.refine(goal().bounds_residual ? goal().tolerance : 0)), judged);
  }
}

void Check::record(Band &band, const Judged &judged, bool due) {
  const Index position = band.position(judged.mu);
  Target &target = band[position];
  const Finding &finding = judged.finding;
  const Shortfall &shortfall = finding.shortfall;
  if (finding.residual.curable(0) && shortfall.error > 0 && is_finite(shortfall.error)) {
    sufficient_residuals_.push_back(finding.residual.misfit / (goal().margin * shortfall.error));
  }
  if (shortfall.curable > 0) {
    target.residual_goal =
        std::min(target.residual_goal, 0.4 * ratio(finding.residual.total(), shortfall.curable));
    const bool futile = !(shortfall.curable < 0.7 * target.finding.shortfall.curable);
    if (due) {
      target.futile_checks = futile ? target.futile_checks + 1 : 0;
    }
  }
  // What was found earlier stays where it is better, and that piece goes on serving the target.
  if (shortfall.met() || (!target.served && !target.finding.shortfall.better_than(shortfall))) {
    // An evaluation looks further where steps could do better, and may then return another x~.
    run_.archive.anchor(target.mu, keep_piece(), shortfall.curable == 0 ? judged.value : nullptr);
    target.finding = finding;
  }
  if (shortfall.curable == 0) {
    band.give_up(position, shortfall.met() ? Verdict::met : Verdict::rounding_floor);
  } else if (target.futile_checks >= most_futile_checks) {
    band.give_up(position, Verdict::stalled);
  }
}

Index Check::keep_piece() {
  if (!number_) {
    number_ = run_.archive.add_piece(candidate_.piece());
  }
  return *number_;
}

double Check::residual_goal() const {
  std::vector<double> sorted = sufficient_residuals_;
  std::ranges::sort(sorted);
  return sorted.empty() ? infinity : 0.5 * sorted[sorted.size() / 10];
}

} // namespace infgmres
