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

void absorb(Run &run, const TallMatrix &x) {
  Block &block = run.space.rhs;
  for (Index first = 0; first < x.columns(); first += Run::widest_step) {
    run.space.reshape(block, std::min(Run::widest_step, x.columns() - first),
                      x.complex() || run.span().basis.complex());
    for (Index j = 0; j < block.columns(); ++j) {
      convert(x.column(first + j).data, x.complex(), x.rows(), block.column(j), block.complex());
    }
    run.span().basis.absorb(block);
  }
}

// The piece for the values between the members, whose solutions span the basis of the run.
std::optional<Piece> piece_between(Run &run, const SmallVector &members) {
  const Complex *center = run.inverse.center();
  if (run.span().basis.rank() == 0 ||
      run.set_up(center != nullptr ? *center : members.back()) == Conditioning::singular) {
    return std::nullopt;
  }
  const Index last = std::ssize(members) - 1;
  const SmallVector between{(members[0] + members[std::min<Index>(1, last)]) / 2.0,
                            (members[std::max<Index>(last - 1, 0)] + members[last]) / 2.0};
  Candidate candidate(run, between, prices_of(run));
  candidate.solve_for_errors(1);
  return candidate.piece();
}

} // namespace

DirectMarch::DirectMarch(Run &run, Band &band, Centers &centers)
    : run_(run), band_(band), centers_(centers), lanes_{{&run}} {
  for (const Index position : band.open_in(band.all())) {
    if (band[position].served) {
      band.give_up(position, Verdict::met);
    } else if (!band[position].in_interval) {
      queue_.push_back(band[position].mu);
    }
  }
}

bool DirectMarch::done() const {
  return queue_.empty() && std::ranges::all_of(lanes_, [](const Lane &lane) {
           return lane.due.empty() && lane.members.empty();
         });
}

void DirectMarch::advance(Index room) {
  const auto those_that = [&](const auto &have_work) {
    std::vector<Lane *> lanes;
    for (Lane &lane : lanes_) {
      if (have_work(lane) && std::ssize(lanes) < room / run_.space.problem.columns()) {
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
Index DirectMarch::group_size() const {
  const Index columns = run_.space.problem.columns();
  return std::max(group_targets, (group_vectors + columns - 1) / columns) - 1;
}

Index DirectMarch::lanes_that_pay() const {
  const Problem &problem = run_.space.problem;
  // Callbacks belong on the caller's thread, and max_memory does not see the helpers.
  if (!run_.inverse.exact() || problem.formulas().calls_user_function() ||
      run_.options.max_memory != 0) {
    return 1;
  }
  const FactorCost cost = run_.inverse.cost();
  const auto left = static_cast<double>(queue_.size() + lanes_.front().due.size());
  const Index vectors = problem.columns() * (group_size() + 7);
  const double bytes = 1.5 * cost.bytes + 16 * static_cast<double>(problem.rows() * vectors);
  const double lanes =
      std::min({static_cast<double>(run_.space.machine.team.size()), most_bytes_in_lanes / bytes,
                left / (2 * group_targets), left * cost.factor_time / least_work_for_lane});
  return std::max<Index>(static_cast<Index>(lanes), 1);
}

void DirectMarch::deal_groups() {
  if (wanted_lanes_ > std::ssize(lanes_)) {
    const SmallVector probes = choose_probes(band_.values(band_.open_in(band_.all())));
    lanes_.clear();
    while (std::ssize(lanes_) < wanted_lanes_) {
      helpers_.push_back(run_.make_helper(run_.threads() / wanted_lanes_, probes));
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
void DirectMarch::side_by_side(std::span<Lane *const> lanes, const Task &task) {
  if (helpers_.empty()) {
    task(0);
    return;
  }
  {
    const BlasThreads serial;
    run_.space.machine.team.run(static_cast<int>(lanes.size()), task);
  }
  for (const Lane *lane : lanes) {
    run_.count_in(*lane->run);
  }
}

void DirectMarch::solve_next(std::span<Lane *const> lanes) {
  std::vector<DirectAttempt> attempts(lanes.size());
  side_by_side(lanes, [&](int i) {
    Lane &lane = *lanes[i];
    const Complex mu = lane.due.front();
    attempts[i] = attempt_directly(*lane.run, mu, false);
    const std::optional<DirectSolution> &solution = attempts[i].solution;
    if (solution && is_finite(euclidean_norm(solution->value.accuracy.norms))) {
      if (lane.members.empty()) {
        lane.run->open_plain_span();
      }
      absorb(*lane.run, solution->value.x);
      lane.members.push_back(mu);
      lane.last = {mu, solution->value.x};
    }
  });
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    note_attempt(attempts[i], band_, centers_);
    keep_if_better(std::move(attempts[i]), run_, band_);
    lanes[i]->due.pop_front();
  }
  if (Lane &lane = lanes_.front(); wanted_lanes_ == 0 && !lane.members.empty()) {
    wanted_lanes_ = lanes_that_pay();
    if (wanted_lanes_ > 1) {
      queue_.insert(queue_.begin(), lane.due.begin(), lane.due.end());
      lane.due.clear();
    }
  }
}

void DirectMarch::finish_groups(std::span<Lane *const> lanes) {
  std::vector<std::optional<Value>> before;
  before.reserve(lanes.size());
  for (Lane *lane : lanes) {
    before.push_back(std::exchange(previous_, std::exchange(lane->last, std::nullopt)));
  }
  std::vector<std::optional<Piece>> pieces(lanes.size());
  side_by_side(lanes, [&](int i) {
    Lane &lane = *lanes[i];
    if (const std::optional<Value> &shared = before[i]) {
      absorb(*lane.run, shared->x);
      lane.members.insert(lane.members.begin(), shared->mu);
    }
    pieces[i] = piece_between(*lane.run, lane.members);
  });
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    if (const std::optional<Piece> &piece = pieces[i]) {
      run_.keep_span_of(*lanes[i]->run, *piece, lanes[i]->members);
    }
    lanes[i]->members.clear();
  }
}

} // namespace infgmres
