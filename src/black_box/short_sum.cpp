#include "black_box/short_sum.hpp"

namespace infgmres::black_box {
namespace {

// Coordinate k of A (part 0) or b (part 1). A stretch without a fit is a chain of straight lines.
Expression coefficient(const Samples &samples, const std::vector<Stretch> &stretches,
                       std::size_t part, Index k) {
  const std::span<const Complex> targets = samples.targets();
  const SampleSpan &span = part == 0 ? samples.matrix : samples.loads;
  auto function = std::make_shared<PiecewiseRational>();
  const auto add = [&](Index first, Barycentric piece) {
    if (first > 0) {
      function->joints.push_back(targets[first]);
    }
    function->pieces.push_back(std::move(piece));
  };
  for (const Stretch &stretch : stretches) {
    if (stretch.fits) {
      add(stretch.first, (*stretch.fits)[part].coordinate(k));
    } else if (stretch.first == stretch.last) {
      add(0, {{targets[0]}, {1}, {span.samples.at(0)[k]}});
    }
    for (Index i = stretch.first; !stretch.fits && i < stretch.last; ++i) {
      add(i, {{targets[i], targets[i + 1]},
              {1, -1},
              {span.samples.at(i)[k], span.samples.at(i + 1)[k]}});
    }
  }
  const std::string name = join("black_box_", part == 0 ? "A" : "b", k + 1);
  return {name + "(mu)", {{name, std::move(function)}}};
}

std::vector<Misfit::Segment> checked_segments(std::span<const Complex> targets,
                                              const std::vector<Stretch> &stretches) {
  std::vector<Misfit::Segment> segments{{targets[0], targets[0]}};
  for (const Stretch &stretch : stretches) {
    for (Index gap = stretch.first; gap < stretch.last; ++gap) {
      const Complex next = targets[gap + 1];
      Misfit::Segment &last = segments.back();
      if (!stretch.holds_between[gap - stretch.first]) {
        segments.push_back({next, next});
      } else if (last.from == last.to ||
                 (last.from.imag() == next.imag() && last.to.imag() == next.imag()) ||
                 last.from.real() == next.real()) {
        last.to = next;
      } else {
        segments.push_back({last.to, next});
      }
    }
  }
  return segments;
}

SmallVector in_order(SmallVector targets) {
  std::ranges::sort(targets, comes_before);
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  return targets;
}

void set_zero_rhs(Problem &sum, Index columns) {
  sum.set_rhs(columns, Buffer<double>(sum.rows() * columns, 0.0).data(), false);
}

} // namespace

ShortSum empty_sum(const Problem &problem) {
  ShortSum sum{problem.without_black_box(), {{{0, 0}}}, {}};
  sum.misfit.residual = sum.misfit.error = infinity;
  sum.problem.add_term(Expression("1", Definitions()),
                       {std::make_shared<SparseMatrix>(MatrixLayout(problem.rows()).matrix({}))});
  if (sum.problem.loads() == 0) {
    set_zero_rhs(sum.problem, problem.columns());
  }
  return sum;
}

SumFinder::SumFinder(Problem problem, SmallVector targets, double passable, Index least_samples)
    : problem_(std::move(problem)), targets_(in_order(std::move(targets))), passable_(passable),
      least_samples_(least_samples) {}

bool SumFinder::is_for(SmallVector targets, double passable, Index least_samples) const {
  return passable == passable_ && least_samples == least_samples_ &&
         in_order(std::move(targets)) == targets_;
}

ShortSum SumFinder::find(const std::function<void()> &listen) {
  const std::vector<Stretch> &stretches = sampler_.run(listen);
  ShortSum sum{problem_.without_black_box(),
               {checked_segments(targets_, stretches)},
               {},
               std::max(samples_.matrix.noise(), samples_.loads.noise()),
               std::ranges::any_of(stretches, &Stretch::stalled)};
  for (const Index target : samples_.between(0, std::ssize(targets_) - 1)) {
    sum.sampled.push_back(targets_[target]);
  }
  Index k = 0;
  for (Buffer<double> &values : samples_.matrix.take_terms()) {
    sum.problem.add_term(
        coefficient(samples_, stretches, 0, k++),
        {std::make_shared<SparseMatrix>(samples_.layout().matrix(std::move(values)))});
  }
  if (sum.problem.terms().empty()) {
    fail(INFGMRES_ERROR_STATE,
         "the problem has no term, and its black box gave none that is not zero");
  }
  const Index columns = problem_.columns();
  k = 0;
  for (const Buffer<double> &values : samples_.loads.take_terms()) {
    sum.problem.add_rhs(coefficient(samples_, stretches, 1, k++), columns, values.data(), false);
  }
  if (sum.problem.loads() == 0) {
    set_zero_rhs(sum.problem, columns);
  }
  return sum;
}

} // namespace infgmres::black_box
