#include "problem/row_weights.hpp"

#include <array>

namespace infgmres {
namespace {

constexpr double tolerated_neglect = 1e4;
// Mixed units, such as displacements and rotations, make some rows light without doing harm. What
// marks a penalty is that most rows are light, or that some are so beyond any choice of units.
constexpr double most_rows = 0.6;
constexpr double extreme_neglect = 1e10;

} // namespace

Buffer<double> row_sizes(const Problem &problem, std::span<const double> magnitudes,
                         Operators &operators, Machine &machine) {
  Buffer<double> sizes;
  machine.communicator.agree_on([&] { sizes.assign(problem.rows(), 0.0); });
  for (Index k = 0; k < std::ssize(magnitudes); ++k) {
    operators.add_row_sizes(k, magnitudes[k], sizes);
  }
  return sizes;
}

void invert_sizes(Buffer<double> &sizes) {
  for (double &size : sizes) {
    size = std::isnormal(size) ? 1 / size : 0;
  }
}

Buffer<double> choose_row_weights(const Problem &problem, const Buffer<double> &sizes,
                                  Machine &machine, Vector &scratch) {
  Buffer<double> weights;
  machine.communicator.agree_on([&] { weights = sizes; });
  invert_sizes(weights);

  double level = 0;
  for (Index load = 0; load < problem.loads(); ++load) {
    scratch.assign(problem.load(load), problem.load(load).complex);
    const double plain = norm(scratch, machine);
    scale_rows(scratch.data(), scratch.complex(), weights);
    const double ratio = plain / norm(scratch, machine);
    level = is_finite(ratio) ? std::max(level, ratio) : level;
  }

  std::array<double, 2> counts{};
  auto &[neglected_rows, extreme_rows] = counts;
  for (double &weight : weights) {
    weight *= level;
    weight = weight > tolerated_neglect && is_finite(weight) ? weight : 1;
    neglected_rows += weight > 1 ? 1 : 0;
    extreme_rows += weight > extreme_neglect ? 1 : 0;
  }
  machine.communicator.sum(counts);
  const auto all_rows = static_cast<double>(problem.distribution().global_rows);
  return neglected_rows > most_rows * all_rows || extreme_rows > 0 ? std::move(weights)
                                                                   : Buffer<double>();
}

double spread_of_rows(const Problem &problem, const Buffer<double> &sizes,
                      const Buffer<double> &weights, Machine &machine) {
  const auto all_rows = static_cast<double>(problem.distribution().global_rows);
  std::array<double, 2> means{};
  for (Index i = 0; i < problem.rows(); ++i) {
    if (const double size = sizes[i] * (weights.empty() ? 1 : weights[i]); std::isnormal(size)) {
      means[0] += size / all_rows;
      means[1] += 1 / size / all_rows;
    }
  }
  machine.communicator.sum(means);
  return std::max(means[0] * means[1], 1.0);
}

} // namespace infgmres
