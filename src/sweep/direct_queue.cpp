#include "sweep/direct_queue.hpp"

#include "linalg/blas_threads.hpp"
#include "sweep/candidate.hpp"
#include "sweep/prices.hpp"

namespace infgmres {
namespace {

// A group of neighbors has this many targets or vectors, whichever is more.
constexpr Index group_targets = 5;
constexpr Index group_vectors = 24;

constexpr double most_bytes_in_lanes = 500e6;
constexpr double least_work_for_lane = 0.02; // model seconds

void absorb(Builder &builder, const TallMatrix &x) {
  Block &block = builder.space.rhs;
  for (Index first = 0; first < x.columns(); first += Builder::widest_step) {
    builder.space.reshape(block, std::min(Builder::widest_step, x.columns() - first),
                          x.complex() || builder.span().basis.complex());
    for (Index j = 0; j < block.columns(); ++j) {
      convert(x.column(first + j).data, x.complex(), x.rows(), block.column(j), block.complex());
    }
    builder.span().basis.absorb(block);
  }
}

// The piece for the values between the members, whose solutions span the growing basis.
std::optional<Piece> piece_between(Builder &builder, const SmallVector &members) {
  const Complex *center = builder.inverse.center();
  if (builder.span().basis.rank() == 0 ||
      builder.set_up(center != nullptr ? *center : members.back()) == Conditioning::singular) {
    return std::nullopt;
  }
  const Index last = std::ssize(members) - 1;
  const SmallVector between{(members[0] + members[std::min<Index>(1, last)]) / 2.0,
                            (members[std::max<Index>(last - 1, 0)] + members[last]) / 2.0};
  Candidate candidate(builder, between, builder.span().basis.rank(), prices_of(builder));
  candidate.solve_for_errors(1);
  return candidate.piece();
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

// Without the target that it shares with the group before.
Index DirectQueue::group_size() const {
  const Index columns = builder_.space.problem.columns();
  return std::max(group_targets, (group_vectors + columns - 1) / columns) - 1;
}

Index DirectQueue::lanes_that_pay() const {
  const Problem &problem = builder_.space.problem;
  // Callbacks belong on the caller's thread, and max_memory does not see the helpers.
  const std::optional<FactorCost> cost = builder_.inverse.traits().cost;
  if (!cost || problem.formulas().calls_user_function() || builder_.options.max_memory != 0) {
    return 1;
  }
  const auto left = static_cast<double>(queue_.size() + lanes_.front().due.size());
  const Index vectors = problem.columns() * (group_size() + 7);
  const double bytes = 1.5 * cost->bytes + 16 * static_cast<double>(problem.rows() * vectors);
  const double lanes = std::min({static_cast<double>(builder_.space.machine.team.size()),
                                 most_bytes_in_lanes / bytes, left / (2 * group_targets),
                                 left * cost->factor_time / least_work_for_lane});
  return std::max<Index>(static_cast<Index>(lanes), 1);
}

void DirectQueue::deal_groups() {
  if (wanted_lanes_ > std::ssize(lanes_)) {
    const SmallVector probes = choose_probes(table_.values(spread(table_.size(), 1000)));
    lanes_.clear();
    while (std::ssize(lanes_) < wanted_lanes_) {
      helpers_.push_back(builder_.make_helper(builder_.threads() / wanted_lanes_, probes));
      lanes_.push_back({helpers_.back().get()});
    }
  }
  const Index share = (std::ssize(queue_) - 1) / std::ssize(lanes_) + 1;
  for (Lane &lane : lanes_) {
    const auto end = queue_.begin() + std::min<Index>({group_size(), share, std::ssize(queue_)});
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

void DirectQueue::solve_next(std::span<Lane *const> lanes) {
  std::vector<DirectAttempt> attempts(lanes.size());
  side_by_side(lanes, [&](int i) {
    Lane &lane = *lanes[i];
    const auto [mu, reason] = lane.due.front();
    attempts[i] = attempt_directly(*lane.builder, mu, reason);
    const std::optional<PointValue> &solution = attempts[i].solution;
    if ((reason == DirectReason::requested || reason == DirectReason::cheaper) && solution &&
        is_finite(euclidean_norm(solution->accuracy.norms))) {
      if (lane.members.empty()) {
        lane.builder->open_plain_span();
      }
      absorb(*lane.builder, solution->x);
      lane.members.push_back(mu);
      lane.last = {mu, solution->x};
    }
  });
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const DirectReason reason = lanes[i]->due.front().reason;
    if (const std::optional<PointValue> &solution = attempts[i].solution) {
      builder_.log.count_direct(reason);
      if (reason == DirectReason::zero_outputs) {
        zeros_.resize(solution->accuracy.vanishing.size());
        std::ranges::transform(zeros_, solution->accuracy.vanishing, zeros_.begin(), std::plus());
      }
    }
    record_attempt(std::move(attempts[i]), reason != DirectReason::zero_outputs, builder_, table_,
                   centers_);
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
      absorb(*lane.builder, shared->x);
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
