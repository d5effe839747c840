#pragma once

#include "sweep/check.hpp"
#include "sweep/direct_queue.hpp"
#include "sweep/rescue.hpp"
#include "sweep/stay.hpp"

namespace infgmres {

// The loop of solve, for one set of targets and options. It can be left after any step and resumed.
class Sweep {
public:
  // The run is prepared. It starts near `start` if there is one, and else where the run is.
  Sweep(Run &run, const Targets &targets, std::optional<Complex> start);

  [[nodiscard]] bool done() const { return phase_ == Phase::done; }
  // The steps that the next call of advance needs room for.
  [[nodiscard]] Index steps_needed() const;
  void advance(Index room);

  [[nodiscard]] Standing standing() const;
  // What to tell the user, once it is done or `interruption` has ended it.
  Outcome report(const Outcome &interruption, Standing &standing);

private:
  enum class Phase { choose, grow, check, direct, rescue, done };

  void choose_center();
  void go_direct();
  void solve_directly(Index room);
  void open_first_center();
  void arrive(const Expansion &expansion, Stretch window, bool exploring);
  void grow(Index room);
  void end_growth(bool leaving);
  void begin_check(std::vector<Index> due);
  void check(Index room);
  void leave();
  void give_up(Index position);
  void finish();
  bool recover_from_inner_failure();

  [[nodiscard]] bool is_at(Complex mu) const;
  [[nodiscard]] bool should_harvest() const;
  [[nodiscard]] double growth_of_a_round() const;
  [[nodiscard]] bool spans_whole_space() const;
  [[nodiscard]] bool may_move() const;
  [[nodiscard]] bool may_go_direct() const;
  bool out_of_credit();
  [[nodiscard]] double residual_goal() const;

  Run &run_;
  Band band_;
  Centers centers_;
  Phase phase_ = Phase::choose;
  std::optional<Complex> start_;
  Complex first_wish_;

  Prices prices_;
  double spent_ = 0;
  Credit credit_;
  Hope hope_;
  double rounds_ = 0;
  Index least_width_ = 1;
  Index open_at_first_ = 0;
  Index open_ = 0;
  double sufficient_residual_ = not_a_number; // for the error, as the latest check found it

  // Of the growing span.
  Stretch bounds_;
  std::optional<Stretch> territory_;
  double gap_ = 0; // 0 before the first stay has ended
  std::optional<SpanRecord> latest_stay_;

  // Of the current center.
  std::optional<Stay> stay_;
  std::optional<Complex> meant_for_; // the target that it was chosen for
  Index open_on_arrival_ = 0;
  Index rank_on_arrival_ = 0;
  double window_on_arrival_ = 0; // open targets
  double rounds_at_check_ = 0;
  int failed_checks_ = 0;
  bool harvesting_ = false; // the check is for targets that are met early
  bool leaving_ = false;
  bool straggler_ = false; // it lies among earlier centers, for targets that those left behind

  std::optional<Check> check_;
  std::vector<Index> due_; // the targets that it is for
  Index promising_ = 0;
  double rank_when_promising_ = 0;
  double spent_at_check_ = 0;

  std::optional<DirectMarch> march_;
  std::optional<Rescue> rescue_;

  std::optional<Expansion> reliable_; // the latest center at which a step succeeded
  int inner_failures_ = 0;
  bool pinned_ = false; // the inner solver has failed elsewhere, so the center stays
};

} // namespace infgmres
