#include "sweep/direct_targets.hpp"

#include "sweep/check.hpp"
#include "sweep/direct_solve.hpp"
#include "sweep/prices.hpp"
#include "sweep/survey.hpp"

namespace infgmres {
namespace {

// A group of neighbors ends with this many targets or vectors, whichever is more.
constexpr Index group_targets = 5;
constexpr Index group_vectors = 24;

// Outputs and residuals that the user has not asked to be exact are worth this much, in model
// seconds or as a part of the sweep.
constexpr double affordable_price = 4;
constexpr double affordable_share = 0.15;
// A direct solve lowers the rounding floor of the residual by at most this factor.
constexpr double direct_advantage = 30;

// Nothing if A is singular there, or a coefficient is not finite.
std::optional<DirectSolution> solve_at(Run &run, Band &band, Centers &centers, Complex mu,
                                       bool test_outputs) {
  const Coefficients values = run.coefficients({&mu, 1}).front();
  if (!values.finite()) {
    band.give_up(band.position(mu), Verdict::undefined);
    return std::nullopt;
  }
  if (centers.set_up(mu) == Conditioning::singular) {
    return std::nullopt;
  }
  return solve_directly(run, values, test_outputs);
}

// No step follows a direct solve, so it does not count what steps could cure.
bool is_better(Shortfall one, Shortfall other) {
  one.curable = other.curable = 0;
  return one.better_than(other);
}

// Makes it the result at its target, unless a piece does better.
void keep(Run &run, Band &band, Complex mu, PointValue value) {
  Target &target = *band.find(mu);
  const Finding finding(value.accuracy, run.goal());
  const bool usable = is_finite(finding.size);
  if (usable && !is_better(target.finding.shortfall, finding.shortfall)) {
    if (run.options.keep == Keep::outputs) {
      value.x = {};
      run.archive.note_lack_of_vectors();
    }
    run.archive.add_direct(mu, std::make_shared<PointValue>(std::move(value)));
    target.finding = finding;
  }
  const Verdict failure = run.inverse.exact() ? Verdict::rounding_floor : Verdict::stalled;
  target.verdict = target.finding.shortfall.met() ? Verdict::met : failure;
}

} // namespace

DirectMarch::DirectMarch(Run &run, Band &band, Centers &centers)
    : run_(run), band_(band), centers_(centers) {
  for (const Index position : band.open_in(band.all())) {
    if (band[position].served) {
      band.give_up(position, Verdict::met);
    } else if (!band[position].in_interval) {
      queue_.push_back(band[position].mu);
    }
  }
}

void DirectMarch::advance() {
  const Index columns = run_.space.problem.columns();
  const auto members = std::ssize(group_);
  if (queue_.empty() || (members >= group_targets && members * columns >= group_vectors)) {
    finish_group();
    return;
  }
  const Complex mu = queue_.front();
  std::optional<DirectSolution> solution = solve_at(run_, band_, centers_, mu, false);
  if (solution && is_finite(euclidean_norm(solution->value.accuracy.norms))) {
    if (group_.empty()) {
      run_.open_plain_span();
      if (previous_) {
        absorb(previous_->second);
        group_.push_back(previous_->first);
      }
    }
    absorb(solution->value.x);
    group_.push_back(mu);
    previous_.emplace(mu, solution->value.x);
  }
  if (solution) {
    keep(run_, band_, mu, std::move(solution->value));
  }
  queue_.pop_front();
}

void DirectMarch::absorb(const TallMatrix &x) {
  Block &block = run_.space.rhs;
  for (Index first = 0; first < x.columns(); first += Run::widest_step) {
    run_.space.reshape(block, std::min(Run::widest_step, x.columns() - first),
                       x.complex() || run_.span().basis.complex());
    for (Index j = 0; j < block.columns(); ++j) {
      convert(x.column(first + j).data, x.complex(), x.rows(), block.column(j), block.complex());
    }
    run_.span().basis.absorb(block);
  }
}

void DirectMarch::finish_group() {
  if (run_.set_up(run_.inverse.center() != nullptr ? *run_.inverse.center() : group_.back()) ==
      Conditioning::singular) {
    group_.clear();
    return;
  }
  const Index last = std::ssize(group_) - 1;
  const SmallVector between{(group_[0] + group_[std::min<Index>(1, last)]) / 2.0,
                            (group_[std::max<Index>(last - 1, 0)] + group_[last]) / 2.0};
  Check check(run_, between, prices_of(run_));
  check.solve_for_errors(1);
  for (const Complex mu : group_) {
    run_.archive.anchor(mu, check.keep_piece());
  }
  run_.close_span();
  group_.clear();
}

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
  const Complex mu = queue_.front();
  std::optional<DirectSolution> solution = solve_at(run_, band_, centers_, mu, scouting_);
  if (scouting_) {
    for (std::size_t place = 0; place < suspects_.size(); ++place) {
      suspects_[place] = solution && solution->vanishing[place] != 0 ? suspects_[place] : char{0};
    }
  } else if (solution) {
    keep(run_, band_, mu, std::move(solution->value));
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
    if (shortfall.error > 1 || asked ||
        (shortfall.residual > 1 && target.verdict == Verdict::stalled)) {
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
