#include "sweep/direct_queue.hpp"

#include "linalg/blas_threads.hpp"
#include "sweep/between.hpp"
#include "sweep/prices.hpp"

namespace infgmres {
namespace {

constexpr double least_targets_for_lane = 10;
constexpr double most_bytes_in_lanes = 500e6;
constexpr double least_work_for_lane = 0.02; // model seconds

constexpr Index share_without_spans = 8 * lane_count; // values that are dealt at a time

bool is_in_bulk(DirectReason reason) {
  return reason == DirectReason::requested || reason == DirectReason::cheaper;
}

bool takes_place_of_basis(DirectReason reason, const std::optional<PointValue> &solution) {
  return is_in_bulk(reason) && solution && is_finite(euclidean_norm(solution->accuracy.norms));
}

} // namespace

bool DirectQueue::done() const {
  return queue_.empty() && std::ranges::all_of(lanes_, [](const Lane &lane) {
           return lane.due.empty() && lane.members.empty();
         });
}

void DirectQueue::advance(Index room) {
  const auto those_that = [&](const auto &have_work) {
    std::vector<Lane *> lanes;
    for (Lane &lane : lanes_) {
      if (have_work(lane) && std::ssize(lanes) < room / builder_.space.problem.columns()) {
        lanes.push_back(&lane);
      }
    }
    return lanes;
  };
  if (const auto solving = those_that([](const Lane &lane) { return !lane.due.empty(); });
      !solving.empty()) {
    solve_next(solving);
  } else if (const auto full = those_that([](const Lane &lane) { return !lane.members.empty(); });
             !full.empty()) {
    finish_groups(full);
  } else {
    deal_groups();
  }
}

Index DirectQueue::lanes_that_pay() const {
  const Problem &problem = builder_.space.problem;
  // Callbacks belong on the caller's thread, and max_memory does not see the helpers.
  const std::optional<FactorCost> cost = builder_.inverse.traits().cost;
  if (!cost || problem.formulas().calls_user_function() || builder_.options.max_memory != 0) {
    return 1;
  }
  const auto left = static_cast<double>(queue_.size() + lanes_.front().due.size());
  const Index vectors = problem.columns() * (group_size(problem) + 7);
  const double bytes = 1.5 * cost->bytes + 16 * static_cast<double>(problem.rows() * vectors);
  const double lanes = std::min({static_cast<double>(builder_.space.machine.team.size()),
                                 most_bytes_in_lanes / bytes, left / least_targets_for_lane,
                                 left * cost->factor_time / least_work_for_lane});
  return std::max<Index>(static_cast<Index>(lanes), 1);
}

void DirectQueue::deal_groups() {
  const Index most =
      lanes_.front().puts_off ? share_without_spans : group_size(builder_.space.problem);
  if (wanted_lanes_ > std::ssize(lanes_)) {
    const SmallVector probes = choose_probes(table_.values(spread(table_.size(), 1000)));
    lanes_.clear();
    while (std::ssize(lanes_) < wanted_lanes_) {
      helpers_.push_back(builder_.make_helper(builder_.threads() / wanted_lanes_, probes));
      lanes_.push_back({helpers_.back().get()});
    }
  }
  const Index share = std::min<Index>((std::ssize(queue_) - 1) / std::ssize(lanes_) + 1, most);
  for (Lane &lane : lanes_) {
    const auto end = queue_.begin() + std::min<Index>(share, std::ssize(queue_));
    lane.due.assign(queue_.begin(), end);
    queue_.erase(queue_.begin(), end);
  }
}

template <class Task>
void DirectQueue::side_by_side(std::span<Lane *const> lanes, const Task &task) {
  if (helpers_.empty()) {
    task(0);
    return;
  }
  {
    const BlasThreads serial;
    builder_.space.machine.team.run(static_cast<int>(lanes.size()), task);
  }
  for (const Lane *lane : lanes) {
    builder_.count_in(*lane->builder);
  }
}

DirectAttempt DirectQueue::attempt_next(Lane &lane) {
  const auto [mu, reason] = lane.due.front();
  if (lane.lockstep && is_in_bulk(reason)) {
    SmallVector ahead;
    for (Index i = 0; i < std::min<Index>(lane_count, std::ssize(lane.due)); ++i) {
      ahead.push_back(lane.due[i].mu);
    }
    if (std::optional<DirectAttempt> attempt = lane.lockstep->attempt(ahead)) {
      return std::move(*attempt);
    }
  }
  return attempt_directly(*lane.builder, mu, reason);
}

void DirectQueue::solve_next(std::span<Lane *const> lanes) {
  std::vector<DirectAttempt> attempts(lanes.size());
  side_by_side(lanes, [&](int i) {
    Lane &lane = *lanes[i];
    const auto [mu, reason] = lane.due.front();
    attempts[i] = attempt_next(lane);
    const std::optional<PointValue> &solution = attempts[i].solution;
    if (lane.puts_off || !takes_place_of_basis(reason, solution)) {
      return;
    }
    if (lane.members.empty()) {
      lane.builder->open_plain_span(lane.builder->inverse.complex());
      const Prices prices = prices_of(*lane.builder);
      lane.puts_off = prices.puts_off_spans;
      if (prices.in_lockstep) {
        lane.lockstep = std::make_shared<Lockstep>(*lane.builder);
      }
    }
    if (!lane.puts_off) {
      TallMatrix vectors = vectors_for_span(*lane.builder, mu, solution->x);
      absorb_solution(*lane.builder, vectors);
      lane.members.push_back(mu);
      lane.last = {mu, std::move(vectors)};
    }
  });
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const auto [mu, reason] = lanes[i]->due.front();
    const bool unspanned = lanes[i]->puts_off && takes_place_of_basis(reason, attempts[i].solution);
    if (const std::optional<PointValue> &solution = attempts[i].solution) {
      builder_.log.count_direct(reason);
      if (reason == DirectReason::zero_outputs) {
        zeros_.resize(solution->accuracy.vanishing.size());
        std::ranges::transform(zeros_, solution->accuracy.vanishing, zeros_.begin(), std::plus());
      }
    }
    record_attempt(std::move(attempts[i]), reason != DirectReason::zero_outputs, builder_, table_,
                   centers_);
    if (unspanned && builder_.archive.has_direct(mu)) {
      builder_.archive.put_off_span(mu);
    }
    lanes[i]->due.pop_front();
    --left_;
  }
  if (Lane &lane = lanes_.front(); wanted_lanes_ == 0 && builder_.inverse.center() != nullptr) {
    wanted_lanes_ = lanes_that_pay();
    if (wanted_lanes_ > 1) {
      queue_.insert(queue_.begin(), lane.due.begin(), lane.due.end());
      lane.due.clear();
    }
  }
}

void DirectQueue::finish_groups(std::span<Lane *const> lanes) {
  std::vector<std::optional<Value>> before;
  before.reserve(lanes.size());
  for (Lane *lane : lanes) {
    before.push_back(std::exchange(previous_, std::exchange(lane->last, std::nullopt)));
  }
  std::vector<std::optional<Piece>> pieces(lanes.size());
  side_by_side(lanes, [&](int i) {
    Lane &lane = *lanes[i];
    if (const std::optional<Value> &shared = before[i]) {
      absorb_solution(*lane.builder, shared->x);
      lane.members.insert(lane.members.begin(), shared->mu);
    }
    pieces[i] = piece_between(*lane.builder, lane.members);
  });
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    if (const std::optional<Piece> &piece = pieces[i]) {
      builder_.keep_span_of(*lanes[i]->builder, *piece, lanes[i]->members);
    }
    lanes[i]->members.clear();
  }
}

} // namespace infgmres
