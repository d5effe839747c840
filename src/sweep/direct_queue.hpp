#pragma once

#include "sweep/direct_solve.hpp"

#include <deque>

namespace infgmres {

// Solves for targets one by one. Each group of neighbors also makes a piece, for the values between
// them. Threads gain little on a small factorization, so there they take a group each.
class DirectMarch {
public:
  // For the open targets that are no samples of an interval.
  DirectMarch(Run &run, Band &band, Centers &centers);

  [[nodiscard]] bool done() const;
  // Takes at most `room` steps, which is enough for one target.
  void advance(Index room);

private:
  struct Value {
    Complex mu;
    TallMatrix x;
  };

  // The group that a run is working on.
  struct Lane {
    Run *run;
    std::deque<Complex> due = {};
    SmallVector members = {};
    std::optional<Value> last = {};
  };

  [[nodiscard]] Index group_size() const;
  [[nodiscard]] Index lanes_that_pay() const;
  void deal_groups();
  void solve_next(std::span<Lane *const> lanes);
  void finish_groups(std::span<Lane *const> lanes);
  template <class Task> void side_by_side(std::span<Lane *const> lanes, const Task &task);

  Run &run_;
  Band &band_;
  Centers &centers_;
  std::deque<Complex> queue_;
  std::vector<Lane> lanes_;
  Index wanted_lanes_ = 0; // 0 until a solve has shown what one costs
  std::vector<std::unique_ptr<Run>> helpers_;
  std::optional<Value> previous_; // it also belongs to the next group
};

} // namespace infgmres
