#include "sweep/last_resort.hpp"

#include "sweep/monitors.hpp"
#include "sweep/survey.hpp"

namespace infgmres {
namespace {

// Outputs and residuals that the user has not asked to be exact are worth this much, in model
// seconds or as a part of the sweep.
constexpr double affordable_price = 4;
constexpr double affordable_share = 0.15;
// A direct solve lowers the rounding floor of the residual by at most this factor.
constexpr double direct_advantage = 30;
constexpr double extended_over_working = 2; // in the price of a sweep

std::vector<Index> failed_in(const TargetTable &table) {
  std::vector<Index> failed;
  for (Index i = 0; i < table.size(); ++i) {
    if (table[i].verdict == Verdict::rounding_floor || table[i].verdict == Verdict::stalled) {
      failed.push_back(i);
    }
  }
  return failed;
}

bool needs_cure(const Shortfall &shortfall, const Options &options) {
  const bool asked =
      !std::isnan(options.error_tolerance) || options.goal == Scope::outputs || options.derivative;
  return shortfall.error > 1 || (shortfall.output > 1 && asked);
}

} // namespace

Suspects suspect_zero_outputs(Builder &builder, const TargetTable &table, const Prices &prices) {
  std::vector<Index> failed = failed_in(table);
  std::erase_if(failed, [&](Index i) { return table[i].finding.shortfall.output <= 1; });
  // At one or two targets, an output can be zero by the choice of mu.
  if (failed.size() < 3 || 20 * std::ssize(failed) < 19 * table.size()) {
    return {};
  }
  const SmallVector samples = choose_probes(table.values(failed));
  const Goal goal = builder.goal();
  std::vector<char> outputs(goal.output_norms.size() * builder.space.problem.columns(), 1);
  survey(builder, samples, [&](Index, const Accuracy &accuracy, std::optional<Index>) {
    for (Index place = 0; place < std::ssize(accuracy.output_errors); ++place) {
      if (accuracy.norms[place / accuracy.outputs.rows()] > 0 &&
          goal.output_shortfall(accuracy, place) <= 1) {
        outputs[place] = 0;
      }
    }
  });
  if (std::ranges::count(outputs, 1) == 0) {
    return {};
  }
  SmallVector places{samples[samples.size() / 2]};
  if (3 * prices.direct < affordable_price) {
    places.insert(places.end(), {table[failed.front()].mu, table[failed.back()].mu});
  }
  return {std::move(outputs), std::move(places)};
}

void accept_zero_outputs(const Suspects &suspects, std::span<const int> zeros, Builder &builder,
                         TargetTable &table) {
  std::vector<char> &vanishing = builder.archive.vanishing();
  bool any = false;
  for (std::size_t place = 0; place < zeros.size(); ++place) {
    if (suspects.outputs[place] != 0 && zeros[place] == std::ssize(suspects.places)) {
      vanishing.resize(zeros.size());
      vanishing[place] = 1;
      any = true;
    }
  }
  const std::vector<Index> failed = any ? failed_in(table) : std::vector<Index>();
  const Goal goal = builder.goal();
  survey(builder, table.values(failed),
         [&](Index i, const Accuracy &accuracy, std::optional<Index>) {
           table.settle(failed[i], Finding(accuracy, goal), table[failed[i]].verdict);
         });
}

std::vector<Index> choose_extended(const Builder &builder, const TargetTable &table,
                                   const Prices &prices, double spent) {
  const Options &options = builder.options;
  if (options.one_basis || !builder.space.problem.assembled() || !builder.has_span() ||
      !builder.span().has_projection() || builder.span().products() == Precision::extended) {
    return {};
  }
  std::vector<Index> failed = failed_in(table);
  std::erase_if(failed, [&](Index i) {
    return table[i].verdict != Verdict::rounding_floor || table[i].finding.looks_singular() ||
           !needs_cure(table[i].finding.shortfall, options) ||
           builder.archive.has_direct(table[i].mu);
  });
  const auto count = static_cast<double>(failed.size());
  const double round = prices.step(static_cast<double>(builder.space.problem.columns()), 0);
  const double price = prices.set_up + intended_stay(prices, round) +
                       extended_over_working * spent * count / static_cast<double>(table.size());
  const bool has_no_other_cure =
      options.direct == Direct::never ||
      std::ranges::any_of(failed, [&](Index i) { return table[i].in_interval; });
  if (failed.empty() || !(has_no_other_cure || price < count * prices.direct)) {
    return {};
  }
  // The floor is known only roughly, so those that it keeps from the usual margin come along.
  const double margin = goal_with_margin(builder).margin;
  for (Index i = 0; i < table.size(); ++i) {
    const Shortfall &shortfall = table[i].finding.shortfall;
    if (table[i].verdict == Verdict::met &&
        margin * std::max(shortfall.error, shortfall.output) > 1) {
      failed.push_back(i);
    }
  }
  return failed;
}

std::vector<DirectRequest> choose_direct(const Builder &builder, const TargetTable &table,
                                         const Prices &prices, double spent) {
  const Options &options = builder.options;
  std::vector<DirectRequest> needed;
  std::vector<DirectRequest> wanted;
  for (const Index position : failed_in(table)) {
    const Target &target = table[position];
    const Shortfall &shortfall = target.finding.shortfall;
    if (target.in_interval || shortfall.worst() <= 1 || options.direct == Direct::never ||
        builder.archive.has_direct(target.mu)) {
      continue;
    }
    const bool stalled = target.verdict == Verdict::stalled;
    DirectRequest request{target.mu, stalled ? DirectReason::stalled : DirectReason::rounding};
    if (shortfall.error <= 1 && shortfall.output > 1 && is_finite(target.finding.output_noise)) {
      request.reason = DirectReason::small_outputs;
    }
    if (needs_cure(shortfall, options) ||
        (shortfall.residual > 1 && (stalled || !options.bounds_residual()))) {
      needed.push_back(request);
    } else if (shortfall.output > 1 || shortfall.residual < direct_advantage) {
      wanted.push_back(request);
    }
  }
  if (static_cast<double>(wanted.size()) * prices.direct <=
      std::max(affordable_price, affordable_share * spent)) {
    needed.insert(needed.end(), wanted.begin(), wanted.end());
  }
  return needed;
}

} // namespace infgmres
