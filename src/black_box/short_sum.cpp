#include "black_box/short_sum.hpp"

#include "black_box/sampling.hpp"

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

} // namespace

ShortSum find_short_sum(const Problem &problem, SmallVector targets, double passable,
                        Index least_samples) {
  std::ranges::sort(targets, comes_before);
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  Samples samples(problem, targets);
  const std::vector<Stretch> stretches = sample_adaptively(samples, passable, least_samples);

  ShortSum sum{problem.without_black_box(),
               {checked_segments(targets, stretches)},
               {},
               std::max(samples.matrix.noise(), samples.loads.noise()),
               std::ranges::any_of(stretches, &Stretch::stalled)};
  for (const Index target : samples.between(0, std::ssize(targets) - 1)) {
    sum.sampled.push_back(targets[target]);
  }
  Index k = 0;
  for (Buffer<double> &values : samples.matrix.take_terms()) {
    sum.problem.add_term(
        coefficient(samples, stretches, 0, k++),
        {std::make_shared<SparseMatrix>(samples.layout().matrix(std::move(values)))});
  }
  if (sum.problem.terms().empty()) {
    fail(INFGMRES_ERROR_STATE,
         "the problem has no term, and its black box gave none that is not zero");
  }
  const Index columns = problem.columns();
  k = 0;
  for (const Buffer<double> &values : samples.loads.take_terms()) {
    sum.problem.add_rhs(coefficient(samples, stretches, 1, k++), columns, values.data(), false);
  }
  if (sum.problem.loads() == 0) {
    sum.problem.set_rhs(columns, Buffer<double>(problem.rows() * columns, 0.0).data(), false);
  }
  return sum;
}

} // namespace infgmres::black_box
