#include "sweep/plan.hpp"

#include <algorithm>

namespace infgmres {
namespace {

// Digits a round, over at least the last `rounds`. Nothing if there have not been so many.
std::optional<double> recent_rate(const StayRecord &stay, double rounds,
                                  double StayRecord::Look::*digits = &StayRecord::Look::remaining) {
  const StayRecord::Look &now = stay.looks.back();
  for (auto earlier = stay.looks.rbegin(); earlier != stay.looks.rend(); ++earlier) {
    if (now.rounds - earlier->rounds >= rounds) {
      return ((*earlier).*digits - now.*digits) / (now.rounds - earlier->rounds);
    }
  }
  return std::nullopt;
}

double rounds_to_finish(const StayRecord &stay) {
  const double rate = recent_rate(stay, 2).value_or(0);
  return rate > 0 ? stay.looks.back().remaining / rate : infinity;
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

bool is_free(const Prices &prices, double round_price) {
  return prices.set_up + tuning.least_set_up < tuning.free_set_up * round_price;
}

double intended_stay(const Prices &prices, double round_price) {
  return std::max(tuning.set_ups_per_stay * (prices.set_up + tuning.least_set_up),
                  (is_free(prices, round_price) ? tuning.least_rounds : tuning.usual_rounds) *
                      round_price);
}

// Among many resonances, the first rounds of a span gain only at the center's nearest neighbors.
bool is_stalled(const StayRecord &stay) {
  const double rounds = std::max(8.0, stay.rounds / 4);
  const std::optional<double> rate = recent_rate(stay, rounds);
  return rate && !(*rate >= tuning.least_rate * std::min(stay.looks.back().remaining, 1.0)) &&
         !(recent_rate(stay, rounds, &StayRecord::Look::sum) >= tuning.least_rate_of_monitors);
}

bool should_leave(const StayRecord &stay, const Prices &prices) {
  const double to_finish = rounds_to_finish(stay);
  const double moving = 1.5 * (prices.set_up + tuning.least_set_up) + 2 * stay.round_price;
  if (stay.rounds != stay.looks.back().rounds ||
      (to_finish * stay.round_price < moving && to_finish < 2 * stay.rounds + 16)) {
    return false;
  }
  // A new center can be expected to do as this one has, set-up included.
  const StayRecord::Look &first = stay.looks.front();
  const double rounds = stay.rounds - first.rounds;
  const double mean_rate =
      (first.remaining - stay.looks.back().remaining) / (rounds + prices.set_up / stay.round_price);
  const auto is_slowing = [&](double over, double factor) {
    return recent_rate(stay, over).value_or(infinity) < factor * mean_rate;
  };
  if (!prices.accurate) {
    // An iterative solver is quick to set up, but a new center is often one where it does worse.
    return rounds >= 16 && is_slowing(8, 0.7);
  }
  const double near_end = stay.looks.back().remaining < 0.2 * first.remaining ? 1.5 : 1;
  const double in_rounds = stay.rounds / tuning.least_rounds / near_end;
  const double in_set_ups = stay.spent / intended_stay(prices, 0) / near_end;
  if (!stay.exploring && is_free(prices, stay.round_price)) {
    return stay.rounds >=
           tuning.least_rounds; // a center nearer to what is left gains more in a step
  }
  if (!stay.exploring) {
    return std::min(in_rounds, in_set_ups) >= tuning.patience_with_window;
  }
  // Only a dear set-up is a reason for patience: a step at a new center gains as much as one here.
  const double vectors = stay.rounds * stay.width;
  const bool too_narrow = static_cast<double>(block_width(vectors, vectors, prices)) > stay.width;
  return in_rounds >= 1 &&
         in_set_ups >=
             (too_narrow || is_slowing(stay.rounds / 4, 1) ? 1 : tuning.patience_when_exploring);
}

// Residual steps go to the worst monitor, and leave peaks where there is none.
Index monitor_count(const StayRecord &stay, double rank, const Prices &prices) {
  if (prices.accurate) {
    return stay.exploring ? 12 : 6;
  }
  return static_cast<Index>(
      std::clamp(prices.step(1, rank) / (8 * prices.fit(rank + 30)), 33.0, 256.0));
}

bool look_is_due(const StayRecord &stay, double price) {
  const double since = stay.rounds - stay.looks.back().rounds;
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
  const double rounds = tuning.start_up_rounds + tuning.lone_share * span.rounds;
  const double start_up = rounds * span.first_vectors_per_round;
  double total = tuning.least_span + tuning.lone_share * prices.set_up +
                 rounds * prices.step(span.width, start_up / 2);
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
      std::min({vectors / tuning.rounds_of_wide_stay, free_columns + 1, tuning.widest_companions});
  return prices.accurate && width >= 3 ? static_cast<Index>(width) : 1;
}

Index wider_block(const StayRecord &stay, const Prices &prices) {
  const double rounds = stay.rounds / std::max(stay.share_gained(), 0.01);
  const bool worth_it = stay.exploring && stay.rounds >= tuning.rounds_to_know &&
                        stay.rounds == stay.looks.back().rounds && rounds > 3 * stay.rounds &&
                        rounds * stay.round_price > tuning.least_span;
  return worth_it ? block_width(rounds * stay.width, stay.rounds * stay.width, prices) : 1;
}

bool Hope::is_lost(double rounds, double targets_met, double targets) {
  if (targets_met > met_at_success + 0.02 * targets) {
    *this = {rounds, targets_met, 0};
    return false;
  }
  return ++stays_since >= 6 && rounds > std::max(2 * rounds_at_success, rounds_at_success + 150);
}

bool basis_may_pay(double width, double targets, const Prices &prices) {
  const double rank = std::min(tuning.start_up_rounds * width, prices.rows);
  const double least = rank / width * prices.step(width, rank / 2) + targets * prices.fit(rank);
  return least < targets * prices.direct + tuning.least_credit;
}

bool Credit::is_used_up(double spent, double targets_done, double promised, double targets,
                        const Prices &prices) {
  const double saved = prices.direct * targets_done - spent;
  most_saved = std::max(most_saved, saved);
  // One basis for all targets gives a reduced model, so one that is nearly done may lose a bit
  // more.
  const double least = tuning.least_credit * (1 + 4 * targets_done / targets);
  return saved + prices.direct * promised <
         most_saved - std::max(tuning.credit_share * prices.direct * targets, least);
}

} // namespace infgmres
