#pragma once

#include "base/types.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

// The choices of solve, as pure functions of costs and progress. Costs are model seconds, counted
// from operations and never read from a clock, so that runs are reproducible.
namespace infgmres {

// All that the planner was tuned by. The total time is flat around these values, on sweeps of very
// different kinds.
struct Tuning {
  // In model seconds. Below these, nobody would notice the time, and fewer centers and spans give a
  // smoother function.
  double least_set_up = 0.01;
  double least_span = 0.3;
  double least_credit = 0.02;

  double set_ups_per_stay = 2.5;       // what the steps at one center should cost
  double least_rounds = 3;             // of a stay, however cheap its set-up
  double usual_rounds = 5;             // a stay takes about three however small its gap is
  double patience_with_window = 2;     // in such stays, for a center that has its own targets
  double patience_when_exploring = 4;  // and for the first, while it is not slowing
  double free_set_up = 0.25;           // in rounds: a set-up below this is no reason to stay
  double least_rate = 0.003;           // digits a round, below which steps have stalled
  double least_rate_of_monitors = 0.1; // unless all monitors together gain this much
  double rounds_of_wide_stay = 10;     // that random companions must leave a stay
  double rounds_to_know = 6;           // how long a stay will take
  double widest_companions = 6;
  // A new span takes these rounds, and this part of a stay, before it finishes its first targets.
  double start_up_rounds = 6;
  double lone_share = 0.6;
  double least_targets_to_overlap = 4; // in a stay, for the next span to repeat one
  std::size_t most_stragglers = 3;     // targets that a check leaves, for residual steps
  int most_failed_checks = 6;          // at one center
  // A real stand-in for A finishes no target by itself, so with fewer its set-up may be lost.
  Index least_targets_for_stand_in = 8;
  double credit_share = 0.11; // of a direct loop, which bases may lose before that takes over
  // Of a direct solve. Spans between direct values that cost more wait until they are asked for.
  double most_share_of_spans = 0.25;
  // Of a direct solve. Solves in lockstep may fail, and must gain enough to make up for that.
  double most_share_in_lockstep = 0.4;
};
inline constexpr Tuning tuning;

struct Prices {
  bool accurate = true; // as in InnerTraits
  double set_up = 0;
  double direct = 0;           // a target by itself, set-up included
  bool puts_off_spans = false; // between direct values; they are then not in that price
  bool in_lockstep = false;    // as in lockstep.hpp
  // A step on w columns and a basis of rank r costs (pass + w column) + r (basis_pass + w basis).
  double pass = 0;
  double column = 0;
  double basis_pass = 0;
  double basis = 0;
  // The small problem at one mu.
  double fit_square = 0;
  double fit_cube = 0;
  // Its residual: each vector has `images` columns of R, which grow up to `rows` rows.
  double images = 0;
  double rows = 0;

  [[nodiscard]] double step(double width, double rank) const {
    return pass + width * column + rank * (basis_pass + width * basis);
  }
  [[nodiscard]] double fit(double rank) const {
    const double entries = rank * images * std::min(rank * (images - 1) / 2, rows);
    return 2e-5 + 2e-6 * rank + rank * rank * (fit_square + rank * fit_cube) + 1e-9 * entries;
  }
};

// What has happened at the current center. A round is a step for each right-hand side.
struct StayRecord {
  struct Look {
    double rounds;
    double remaining; // digits, in the mean over the targets that the center is for
    double sum = 0;   // the same over the monitors, however few targets each stands for
  };

  bool exploring = false; // true if those are all targets, since its reach is not known yet
  double rounds = 0;
  double spent = 0;       // on steps, and on looking at the residuals
  double round_price = 0; // of the latest
  std::vector<Look> looks;
  double width = 1; // steps in a round
  // On arrival.
  double first_rank = 0;
  double targets = 0; // open in the window

  // The part of the digits that were missing at the first look.
  [[nodiscard]] double share_gained() const {
    return looks.front().remaining > 0 ? 1 - looks.back().remaining / looks.front().remaining : 1;
  }
};

// Whether a set-up is no reason to stay.
bool is_free(const Prices &prices, double round_price);
// What steps at one center should cost in all, so that set-ups stay a small part of the work.
double intended_stay(const Prices &prices, double round_price);

bool is_stalled(const StayRecord &stay);
bool should_leave(const StayRecord &stay, const Prices &prices);

// How many evenly spread targets to follow.
Index monitor_count(const StayRecord &stay, double rank, const Prices &prices);

// Whether to look at the residuals again, which costs `price`.
bool look_is_due(const StayRecord &stay, double price);

// Positions in the sorted targets, with both ends.
struct Range {
  Index first = 0;
  Index last = -1;
};

struct Stop {
  Index center;
  Range window; // the targets that it must finish
};

// The next center of a span that is confined to `bounds`, or nothing if no target there is open.
// `territory` lies between its outermost centers so far. Centers march outward from there, and each
// leaves `gap` open targets behind it, which it finishes with the help of the one before.
std::optional<Stop> next_stop(std::span<const char> open, Range bounds,
                              std::optional<Range> territory, double gap);

// The first run of open targets.
Range first_open_run(std::span<const char> open);

// The gap for the next center, after one that took `spent` for that share of the digits in this
// gap.
double next_gap(double gap, double share, double spent, double intended);

// The latest stay, as a sample of those to come.
struct SpanRecord {
  double rank;
  double width; // columns in a round
  double vectors_per_round;
  double rounds;                                      // in a stay
  double targets;                                     // that a stay finishes
  double open_targets;                                // within the span's bounds
  double first_vectors_per_round = vectors_per_round; // of its first stay, which a new one repeats
};

// Steps get dearer as a basis grows, but a new one must first learn what this one knows.
bool should_close(const SpanRecord &span, const Prices &prices);

// The least width of a block, after a stay that took so many vectors. Most of those are modes,
// which random start vectors find as well as the loads do, and a wider block takes fewer passes.
Index block_width(double vectors, double rank, const Prices &prices);

// The same for an exploring stay that has taken a few rounds, by what it has still to do.
Index wider_block(const StayRecord &stay, const Prices &prices);

// Where no direct solve can take over, this ends a run whose centers finish next to nothing.
struct Hope {
  // At the end of each stay, with the totals so far.
  bool is_lost(double rounds, double targets_met, double targets);

  double rounds_at_success = 0;
  double met_at_success = 0;
  int stays_since = 0;
};

// False if even the shortest stay with that many columns costs more than direct solves of all
// those targets.
bool basis_may_pay(double width, double targets, const Prices &prices);

// A basis pays only once it has grown. This bounds the loss, from any point on, to a small part of
// what direct solves of all targets cost.
struct Credit {
  // Targets that are `promised` have not been checked yet, and may still be lost.
  bool is_used_up(double spent, double targets_done, double promised, double targets,
                  const Prices &prices);

  double most_saved = 0;
};

} // namespace infgmres
