#include "sweep/rescue.hpp"

#include "sweep/direct_solve.hpp"
#include "sweep/survey.hpp"

namespace infgmres {
namespace {

// Outputs and residuals that the user has not asked to be exact are worth this much, in model
// seconds or as a part of the sweep.
constexpr double affordable_price = 4;
constexpr double affordable_share = 0.15;
// A direct solve lowers the rounding floor of the residual by at most this factor.
constexpr double direct_advantage = 30;

} // namespace

Rescue::Rescue(Run &run, Band &band, Centers &centers, const Prices &prices, double spent)
    : run_(run), band_(band), centers_(centers), prices_(prices), spent_(spent) {
  std::vector<Index> failed;
  for (Index i = 0; i < band.size(); ++i) {
    if (band[i].verdict != Verdict::met && band[i].finding.shortfall.output > 1) {
      failed.push_back(i);
    }
  }
  if (20 * std::ssize(failed) >= 19 * band.size()) {
    find_suspects(failed);
  }
  if (!scouting_) {
    choose();
  }
}

void Rescue::find_suspects(std::span<const Index> failed) {
  SmallVector samples;
  for (const Index place : spread(std::ssize(failed), 33)) {
    samples.push_back(band_[failed[place]].mu);
  }
  const Goal goal = run_.goal();
  suspects_.assign(goal.output_norms.size() * run_.space.problem.columns(), 1);
  survey(run_, samples, [&](Index, const Accuracy &accuracy, std::optional<Index>) {
    for (Index place = 0; place < std::ssize(accuracy.output_errors); ++place) {
      if (accuracy.norms[place / accuracy.outputs.rows()] > 0 &&
          goal.output_shortfall(accuracy, place) <= 1) {
        suspects_[place] = 0;
      }
    }
  });
  scouting_ = std::ranges::count(suspects_, 1) > 0;
  if (scouting_) {
    queue_.push_back(samples[samples.size() / 2]);
    if (3 * prices_.direct < affordable_price && samples.size() > 2) {
      queue_.insert(queue_.end(), {samples.front(), samples.back()});
    }
  }
}

void Rescue::advance() {
  if (queue_.empty()) {
    end_scouting();
    return;
  }
  DirectAttempt attempt = attempt_directly(run_, queue_.front(), scouting_);
  note_attempt(attempt, band_, centers_);
  if (scouting_) {
    const std::optional<DirectSolution> &solution = attempt.solution;
    for (std::size_t place = 0; place < suspects_.size(); ++place) {
      suspects_[place] = solution && solution->vanishing[place] != 0 ? suspects_[place] : char{0};
    }
  } else {
    keep_if_better(std::move(attempt), run_, band_);
  }
  queue_.pop_front();
}

void Rescue::end_scouting() {
  if (std::ranges::count(suspects_, 1) > 0) {
    run_.vanishing.resize(suspects_.size());
    std::ranges::transform(suspects_, run_.vanishing, run_.vanishing.begin(), std::logical_or());
    std::vector<Index> failed;
    for (Index i = 0; i < band_.size(); ++i) {
      if (band_[i].verdict == Verdict::rounding_floor || band_[i].verdict == Verdict::stalled) {
        failed.push_back(i);
      }
    }
    const Goal goal = run_.goal();
    survey(run_, band_.values(failed),
           [&](Index i, const Accuracy &accuracy, std::optional<Index>) {
             Target &target = band_[failed[i]];
             target.finding = Finding(accuracy, goal);
             target.verdict = target.finding.shortfall.met() ? Verdict::met : target.verdict;
           });
  }
  scouting_ = false;
  choose();
}

void Rescue::choose() {
  const Options &options = run_.options;
  SmallVector needed;
  SmallVector wanted;
  for (const Target &target : band_.targets()) {
    const Shortfall &shortfall = target.finding.shortfall;
    const bool failed =
        target.verdict == Verdict::rounding_floor || target.verdict == Verdict::stalled;
    if (!failed || target.in_interval || shortfall.worst() <= 1 ||
        options.direct == Direct::never || run_.archive.has_direct(target.mu)) {
      continue;
    }
    const bool asked = !std::isnan(options.error_tolerance) && shortfall.output > 1;
    const bool above_floor = target.verdict == Verdict::stalled || !options.bounds_residual();
    if (shortfall.error > 1 || asked || (shortfall.residual > 1 && above_floor)) {
      needed.push_back(target.mu);
    } else if (shortfall.output > 1 || shortfall.residual < direct_advantage) {
      wanted.push_back(target.mu);
    }
  }
  queue_.assign(needed.begin(), needed.end());
  if (static_cast<double>(wanted.size()) * prices_.direct <=
      std::max(affordable_price, affordable_share * spent_)) {
    queue_.insert(queue_.end(), wanted.begin(), wanted.end());
  }
}

} // namespace infgmres
