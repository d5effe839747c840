#include "sweep/between.hpp"

#include "sweep/candidate.hpp"
#include "sweep/direct_solve.hpp"
#include "sweep/prices.hpp"
#include "sweep/sharp_modes.hpp"

namespace infgmres {
namespace {

// A group of neighbors has this many targets or vectors, whichever is more.
constexpr Index group_targets = 5;
constexpr Index group_vectors = 24;

// A solution of outputs has dropped x, which is then solved for again.
void span_groups(Builder &builder, const Solution &solution, std::span<const Complex> mu) {
  const auto size = static_cast<std::size_t>(group_size(builder.space.problem));
  TallMatrix shared;
  for (std::size_t first = 0; first < mu.size(); first += size) {
    const std::span own = mu.subspan(first, std::min(size, mu.size() - first));
    const SmallVector members(own.data() - (first > 0 ? 1 : 0), own.data() + own.size());
    std::vector<TallMatrix> x{shared};
    for (const Complex each : own) {
      const std::optional<PointValue> value =
          solution.outputs ? attempt_directly(builder, each, DirectReason::cheaper).solution
                           : *solution.points.at(each);
      x.push_back(value ? vectors_for_span(builder, each, value->x) : TallMatrix());
    }
    shared = x.back();
    builder.set_up(members.back());
    builder.open_plain_span(std::ranges::any_of(x, &TallMatrix::complex));
    for (const TallMatrix &each : x) {
      absorb_solution(builder, each);
    }
    if (const std::optional<Piece> piece = piece_between(builder, members)) {
      builder.keep_span_of(builder, *piece, members);
    }
  }
}

// The solution's own spans stay last, since the last may be unfinished.
Solution joined(Solution solution, Solution between) {
  const Index spans = std::ssize(between.spans);
  const Index pieces = std::ssize(between.pieces);
  if (solution.rank() > 0) {
    std::ranges::move(solution.spans, std::back_inserter(between.spans));
    for (const Piece &piece : solution.pieces) {
      between.pieces.emplace_back(piece).basis += spans;
    }
    for (const auto &[mu, piece] : solution.anchors) {
      between.anchors.emplace(mu, piece + pieces);
    }
  }
  solution.spans = std::move(between.spans);
  solution.pieces = std::move(between.pieces);
  solution.anchors = std::move(between.anchors);
  return solution;
}

} // namespace

Index group_size(const Problem &problem) {
  return std::max(group_targets, (group_vectors + problem.columns() - 1) / problem.columns()) - 1;
}

TallMatrix vectors_for_span(Builder &builder, Complex mu, const TallMatrix &x) {
  if (!is_nearly_lossless(builder, mu, x.column(0)) ||
      builder.set_up(mu) == Conditioning::singular || !builder.inverse.traits().accurate) {
    return x;
  }
  solve_for_random_load(builder);
  const VectorView response = builder.space.rhs.view(0);
  if (!is_finite(norm(response, builder.space.machine))) {
    return x;
  }
  TallMatrix all(x.rows(), x.complex() || response.complex);
  builder.space.machine.communicator.agree_on([&] { all.next_column(x.columns()); });
  for (Index j = 0; j <= x.columns(); ++j) {
    const VectorView column = j < x.columns() ? x.column(j) : response;
    convert(column.data, column.complex, x.rows(), all.next_column(), all.complex());
    all.keep_next_column();
  }
  return all;
}

void absorb_solution(Builder &builder, const TallMatrix &x) {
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

std::function<Solution(Solution)> completion_for(const Builder &builder) {
  return [problem = builder.space.problem, options = builder.options, outputs = builder.outputs(),
          mu = builder.archive.unspanned()](Solution solution) {
    Builder helper(problem);
    helper.options = options;
    helper.options.inner = InnerMethod::automatic;
    helper.options.max_memory = 0;
    helper.options.keep = solution.outputs ? Scope::outputs : Scope::all;
    helper.inverse.reject_multigrid();
    helper.declare(outputs);
    helper.prepare(choose_probes(mu));
    helper.archive.vanishing() = solution.goal.vanishing;
    span_groups(helper, solution, mu);
    return helper.archive.has_estimates() ? joined(std::move(solution), helper.known_solution())
                                          : solution;
  };
}

} // namespace infgmres
