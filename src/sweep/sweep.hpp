#pragma once

#include "sweep/centers.hpp"
#include "sweep/pace.hpp"

namespace infgmres {

// The steps of solve, for one set of targets and options.
class Sweep {
public:
  // The run is prepared. It starts near `start` if there is one, and else where the run is.
  Sweep(Run &run, const Targets &targets, std::optional<Complex> start);

  // False once no target needs a step, and a true residual has confirmed the estimates.
  bool has_work();

  // Takes a step or gives up a target, after moving the center if that pays.
  void advance();

  Watch &watch() { return watch_; }

  // What to tell the user, once there is no work or `interruption` has ended it.
  Outcome report(const Outcome &interruption);

private:
  [[nodiscard]] bool confirm();
  [[nodiscard]] bool searches_whole_space() const;
  [[nodiscard]] bool may_move() const;
  void choose_center();
  void relocate(Index target);
  void arrive();
  void handle_stall();
  void step();
  [[nodiscard]] std::optional<Index> next_load(const Monitor &monitor);
  void residual_step(const Monitor &monitor);
  void give_up(Index target);
  void give_up_all();
  bool recover_from_inner_failure();
  void check_not_singular_everywhere() const;

  Run &run_;
  SmallVector probes_;
  Watch watch_;
  Centers centers_;
  Pace pace_;
  std::optional<Complex> start_;
  Complex first_wish_;

  bool arnoldi_ = true;               // the kind of step at this center
  std::optional<Index> focus_;        // the target that the center was put on
  std::optional<Expansion> reliable_; // the latest center at which a step succeeded
  int inner_failures_ = 0;
  bool pinned_ = false; // the inner solver has failed elsewhere, so the center stays
};

// At most a few dozen of the targets, to stand for all.
SmallVector choose_probes(const Targets &targets);

} // namespace infgmres
