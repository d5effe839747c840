#include "problem/row_weights.hpp"

namespace infgmres {
namespace {

constexpr double tolerated_neglect = 1e4;

} // namespace

Buffer<double> choose_row_weights(const Problem &problem, std::span<const double> magnitudes,
                                  Operators &operators, Machine &machine, Vector &scratch) {
  Buffer<double> weights;
  machine.communicator.agree_on([&] { weights.assign(problem.rows(), 0.0); });
  for (Index k = 0; k < std::ssize(magnitudes); ++k) {
    operators.add_row_sizes(k, magnitudes[k], weights);
  }
  for (double &size : weights) {
    size = std::isnormal(size) ? 1 / size : 0;
  }

  double level = 0;
  for (Index load = 0; load < problem.loads(); ++load) {
    scratch.assign(problem.load(load), problem.load(load).complex);
    const double plain = norm(scratch, machine);
    scale_rows(scratch.data(), scratch.complex(), weights);
    const double ratio = plain / norm(scratch, machine);
    level = is_finite(ratio) ? std::max(level, ratio) : level;
  }

  double neglected_rows = 0;
  for (double &weight : weights) {
    weight *= level;
    const bool neglected = weight > tolerated_neglect && is_finite(weight);
    weight = neglected ? weight : 1;
    neglected_rows += neglected ? 1 : 0;
  }
  return machine.communicator.sum(neglected_rows) > 0 ? std::move(weights) : Buffer<double>();
}

} // namespace infgmres
