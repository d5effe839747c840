#include "sweep/plan.hpp"

#include <algorithm>

namespace infgmres {
namespace {

// Below these, nobody would notice the time, and fewer centers and spans give a smoother function.
constexpr double least_set_up = 0.01;
constexpr double least_span = 0.3;
constexpr double least_credit = 0.5;

// The total time is flat around these values, on sweeps of very different kinds.
constexpr double set_ups_per_stay = 2.5;
constexpr double least_rounds = 3;
constexpr double patience_with_window = 2; // in intended stays
constexpr double patience_when_exploring = 4;
constexpr double free_set_up = 0.25; // in rounds
constexpr double work_per_check = 10;
constexpr double rounds_of_wide_stay = 10;
constexpr double widest_companions = 6;
// A new span takes these rounds, and this part of a stay, before it finishes its first targets.
constexpr double start_up_rounds = 6;
constexpr double lone_share = 0.6;
constexpr double credit_share = 0.11;

constexpr double least_rate = 0.003; // digits a round

// Digits a round, over at least the last `rounds`. Nothing if there have not been so many.
std::optional<double> recent_rate(const StayRecord &stay, double rounds) {
  const StayRecord::Check &now = stay.checks.back();
  for (auto earlier = stay.checks.rbegin(); earlier != stay.checks.rend(); ++earlier) {
    if (now.rounds - earlier->rounds >= rounds) {
      return (earlier->remaining - now.remaining) / (now.rounds - earlier->rounds);
    }
  }
  return std::nullopt;
}

double rounds_to_finish(const StayRecord &stay) {
  const double rate = recent_rate(stay, 2).value_or(0);
  return rate > 0 ? stay.checks.back().remaining / rate : infinity;
}

double price_of_check(double rank, const Prices &prices) {
  return 1.3 * prices.step(2, rank) + 10 * prices.fit(rank);
}

std::vector<Index> open_between(std::span<const char> open, Index first, Index last) {
  std::vector<Index> positions;
  for (Index i = first; i <= last; ++i) {
    if (open[i] != 0) {
      positions.push_back(i);
    }
  }
  return positions;
}

// `ahead` lists the open targets in the order of the march. If few would be left beyond the center,
// it takes them all.
Stop march(std::span<const Index> ahead, double gap, double beyond) {
  const auto count = static_cast<double>(ahead.size());
  const bool all = count <= gap + 1 + beyond;
  const auto center = static_cast<Index>(all ? count * gap / (gap + beyond + 1e-9) : gap);
  const Index place = std::min<Index>(center, std::ssize(ahead) - 1);
  const Index end = all ? ahead.back() : ahead[place];
  return {ahead[place], {std::min(ahead.front(), end), std::max(ahead.front(), end)}};
}

} // namespace

double intended_stay(const Prices &prices, double round_price) {
  return std::max(set_ups_per_stay * (prices.set_up + least_set_up), least_rounds * round_price);
}

bool is_stalled(const StayRecord &stay) {
  const std::optional<double> rate = recent_rate(stay, std::max(8.0, stay.rounds / 4));
  return rate && !(*rate >= least_rate * std::min(stay.checks.back().remaining, 1.0));
}

bool should_leave(const StayRecord &stay, const Prices &prices) {
  const double to_finish = rounds_to_finish(stay);
  const double moving = 1.5 * (prices.set_up + least_set_up) + 2 * stay.round_price;
  if (stay.rounds != stay.checks.back().rounds ||
      (to_finish * stay.round_price < moving && to_finish < 2 * stay.rounds + 16)) {
    return false;
  }
  // A new center can be expected to do as this one has, set-up included.
  const StayRecord::Check &first = stay.checks.front();
  const double rounds = stay.rounds - first.rounds;
  const double mean_rate = (first.remaining - stay.checks.back().remaining) /
                           (rounds + prices.set_up / stay.round_price);
  const auto is_slowing = [&](double over, double factor) {
    return recent_rate(stay, over).value_or(infinity) < factor * mean_rate;
  };
  if (!prices.exact) {
    // An iterative solver is quick to set up, but a new center is often one where it does worse.
    return rounds >= 16 && is_slowing(8, 0.7);
  }
  const double near_end = stay.checks.back().remaining < 0.2 * first.remaining ? 1.5 : 1;
  const double in_rounds = stay.rounds / least_rounds / near_end;
  const double in_set_ups = stay.spent / intended_stay(prices, 0) / near_end;
  if (!stay.exploring && prices.set_up + least_set_up < free_set_up * stay.round_price) {
    return stay.rounds >= least_rounds; // a center nearer to what is left gains more in a step
  }
  if (!stay.exploring) {
    return std::min(in_rounds, in_set_ups) >= patience_with_window;
  }
  // Only a dear set-up is a reason for patience: a step at a new center gains as much as one here.
  const double vectors = stay.rounds * stay.width;
  const bool too_narrow = static_cast<double>(block_width(vectors, vectors, prices)) > stay.width;
  return in_rounds >= 1 &&
         in_set_ups >= (too_narrow || is_slowing(stay.rounds / 4, 1) ? 1 : patience_when_exploring);
}

bool check_pays(double spent, double rank, const Prices &prices) {
  // It may also find more targets served than the monitors say, and so save a center.
  return spent + 3 * prices.set_up > work_per_check * price_of_check(rank, prices);
}

bool waiting_is_dearer(double targets, double since_rank, double next_rank, const Prices &prices) {
  return targets * (prices.fit(next_rank) - prices.fit(since_rank)) >
         price_of_check(next_rank, prices) + least_set_up;
}

// Residual steps go to the worst monitor, and leave peaks where there is none.
Index monitor_count(const StayRecord &stay, double rank, const Prices &prices) {
  if (prices.exact) {
    return stay.exploring ? 12 : 6;
  }
  return static_cast<Index>(
      std::clamp(prices.step(1, rank) / (8 * prices.fit(rank + 30)), 33.0, 256.0));
}

bool look_is_due(const StayRecord &stay, double price) {
  const double since = stay.rounds - stay.checks.back().rounds;
  return since >= std::max(1.0, stay.rounds / 6) || since * stay.round_price >= 8 * price ||
         (since >= 1 && since >= 0.7 * rounds_to_finish(stay));
}

std::optional<Stop> next_stop(std::span<const char> open, Range bounds,
                              std::optional<Range> territory, double gap) {
  if (!territory) {
    std::vector<Index> ahead = open_between(open, bounds.first, bounds.last);
    if (bounds.first == 0) {
      std::ranges::reverse(ahead); // it starts beside the targets that are done
    }
    return ahead.empty() ? std::nullopt : std::optional(march(ahead, gap / 2, gap / 2));
  }
  const std::vector<Index> inside = open_between(open, territory->first, territory->last);
  if (!inside.empty()) {
    // Those that are near the first one.
    const auto end = std::ranges::upper_bound(inside, inside.front() + static_cast<Index>(gap));
    return Stop{inside[(end - inside.begin()) / 2], {inside.front(), *(end - 1)}};
  }
  std::vector<Index> before = open_between(open, bounds.first, territory->first - 1);
  std::ranges::reverse(before);
  const std::vector<Index> after = open_between(open, territory->last + 1, bounds.last);
  // The shorter side first: if it were left over, it would pay the start of a span of its own.
  const std::vector<Index> &ahead =
      after.empty() || (!before.empty() && before.size() <= after.size()) ? before : after;
  return ahead.empty() ? std::nullopt : std::optional(march(ahead, gap, 0.7 * gap));
}

Range first_open_run(std::span<const char> open) {
  const auto first = std::ranges::find(open, 1);
  return {first - open.begin(), std::find(first, open.end(), 0) - open.begin() - 1};
}

double next_gap(double gap, double share, double spent, double intended) {
  return std::max(1.0, gap * std::clamp(share * intended / spent, 0.4, 1.7));
}

bool should_close(const SpanRecord &span, const Prices &prices) {
  const double vectors = span.rounds * span.vectors_per_round;
  const auto price_of_stay = [&](double rank) {
    return prices.set_up + span.rounds * prices.step(span.width, rank + vectors / 2) +
           (1.5 * span.targets + 20) * prices.fit(rank + vectors);
  };
  const double stays_left = span.open_targets / span.targets;
  // Its first stay has no neighbors, and must find the modes on both sides of its window by itself.
  const double rounds = start_up_rounds + lone_share * span.rounds;
  const double start_up = rounds * span.vectors_per_round;
  double total =
      least_span + lone_share * prices.set_up + rounds * prices.step(span.width, start_up / 2);
  double best = infinity; // the least mean price of a stay in a new span
  for (int stays = 1; stays <= 100 && stays - 1 < stays_left; ++stays) {
    total += price_of_stay(start_up + (stays - 1) * vectors);
    best = std::min(best, total / stays);
  }
  return price_of_stay(span.rank) > best;
}

Index block_width(double vectors, double rank, const Prices &prices) {
  const double free_columns = prices.step(0, rank) / (prices.step(1, rank) - prices.step(0, rank));
  const double width =
      std::min({vectors / rounds_of_wide_stay, free_columns + 1, widest_companions});
  return prices.exact && width >= 3 ? static_cast<Index>(width) : 1;
}

bool Hope::is_lost(double rounds, double targets_met, double targets) {
  if (targets_met > met_at_success + 0.02 * targets) {
    *this = {rounds, targets_met, 0};
    return false;
  }
  return ++stays_since >= 6 && rounds > std::max(2 * rounds_at_success, rounds_at_success + 150);
}

bool Credit::is_used_up(double spent, double targets_done, double targets, const Prices &prices) {
  const double saved = prices.direct * targets_done - spent;
  most_saved = std::max(most_saved, saved);
  return saved < most_saved - std::max(credit_share * prices.direct * targets, least_credit);
}

} // namespace infgmres
