#pragma once

#include "sweep/lockstep.hpp"

#include <deque>

namespace infgmres {

struct DirectRequest {
  Complex mu;
  DirectReason reason;
};

// Solves for targets one by one. Where that takes the place of a basis, each group of neighbors
// also makes a piece for the values between them, unless that is put off. Threads gain little on a
// small factorization, so there they take a group each.
class DirectQueue {
public:
  DirectQueue(Builder &builder, TargetTable &table, Centers &centers)
      : builder_(builder), table_(table), centers_(centers), lanes_{{&builder}} {}

  void add(DirectRequest request) {
    queue_.push_back(request);
    ++left_;
  }
  [[nodiscard]] Index left() const { return left_; }
  // For each output of each right-hand side, at how many of the requests for zero_outputs it was
  // zero to working precision.
  [[nodiscard]] const std::vector<int> &zeros() const { return zeros_; }
  [[nodiscard]] bool done() const;
  // Takes at most `room` steps, which is enough for one target.
  void advance(Index room);

private:
  struct Value {
    Complex mu;
    TallMatrix x;
  };

  // The group that a builder is working on.
  struct Lane {
    Builder *builder;
    std::deque<DirectRequest> due = {};
    SmallVector members = {};
    std::optional<Value> last = {};
    bool puts_off = false; // the pieces between its values
    std::shared_ptr<Lockstep> lockstep = {};
  };

  static DirectAttempt attempt_next(Lane &lane);
  [[nodiscard]] Index lanes_that_pay() const;
  void deal_groups();
  void solve_next(std::span<Lane *const> lanes);
  void finish_groups(std::span<Lane *const> lanes);
  template <class Task> void side_by_side(std::span<Lane *const> lanes, const Task &task);

  Builder &builder_;
  TargetTable &table_;
  Centers &centers_;
  std::deque<DirectRequest> queue_;
  Index left_ = 0;
  std::vector<int> zeros_;
  std::vector<Lane> lanes_;
  Index wanted_lanes_ = 0; // 0 until a solve has shown what one costs
  std::vector<std::unique_ptr<Builder>> helpers_;
  std::optional<Value> previous_; // it also belongs to the next group
};

} // namespace infgmres
