#pragma once

#include "base/buffer.hpp"

#include <algorithm>
#include <random>

namespace infgmres {

inline Buffer<double> random_numbers(Index count, int seed) {
  std::mt19937 generator(seed);
  Buffer<double> numbers(count);
  std::ranges::generate(numbers, [&] { return std::normal_distribution()(generator); });
  return numbers;
}

inline Complex at(const Buffer<double> &numbers, bool complex, Index i) {
  return complex ? as<Complex>(numbers.data())[i] : numbers[i];
}

} // namespace infgmres
