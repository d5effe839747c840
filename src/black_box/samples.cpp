#include "black_box/samples.hpp"

#include "base/limits.hpp"

namespace infgmres::black_box {

Samples::Samples(const Problem &problem, std::span<const Complex> targets)
    : problem_(problem), targets_(targets), layout_(problem.rows()) {
  // The middle is typical, and so sets the weights. But the basis starts with the ends, which are
  // nearest to single terms such as a stiffness and a mass.
  const Index middle = std::ssize(targets) / 2;
  const Problem typical = problem.sample(targets[middle]);
  const Coefficients at_mu = typical.formulas().at(targets[middle]);
  layout_.admit(typical, at_mu, matrix.basis);
  const Index columns = problem.black_box().columns;
  loads.basis = EntryBasis(load_weights(load_entries(typical, at_mu, columns), columns));
  const Index last = std::ssize(targets) - 1;
  const bool rising = std::abs(targets[0]) <= std::abs(targets[last]);
  for (const Index end : {rising ? 0 : last, rising ? last : 0}) {
    if (end != middle) {
      take(end);
    }
  }
  add(middle, typical);
}

void Samples::take(Index target) { add(target, problem_.sample(targets_[target])); }

void Samples::add(Index target, const Problem &sample) {
  const Coefficients at_mu = sample.formulas().at(targets_[target]);
  layout_.admit(sample, at_mu, matrix.basis);
  matrix.add(target, layout_.entries(sample, at_mu));
  const Index columns = problem_.black_box().columns;
  loads.add(target, load_entries(sample, at_mu, columns));

  const bool matrix_is_long = matrix.basis.rank() > limits::black_box_terms;
  if (matrix_is_long || loads.basis.rank() > limits::black_box_loads) {
    fail(INFGMRES_ERROR_LIMIT, "the black box has no short sum from mu = ", targets_.front(),
         " to ", targets_.back(), ": ", matrix.samples.size(), " samples of ",
         matrix_is_long ? "A" : "b", " need more than ",
         matrix_is_long ? limits::black_box_terms : limits::black_box_loads,
         " terms. Sweep narrower bands, and keep the mesh and the numbering of the unknowns the ",
         "same for all mu");
  }
}

std::vector<Index> Samples::between(Index first, Index last) const {
  std::vector<Index> taken;
  const auto end = matrix.samples.upper_bound(last);
  for (auto sample = matrix.samples.lower_bound(first); sample != end; ++sample) {
    taken.push_back(sample->first);
  }
  return taken;
}

} // namespace infgmres::black_box
