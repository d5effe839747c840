#pragma once

#include "support/dense.hpp"

namespace faults {

using namespace support;

class Draw {
public:
  explicit Draw(int seed) : bits_(seed) {}

  // The distributions of <random> differ between standard libraries.
  double uniform(double from, double to) { return from + (to - from) * (bits_() * 0x1p-32); }
  Index below(Index count) { return static_cast<Index>(bits_() % count); }
  bool chance(double probability) { return uniform(0, 1) < probability; }
  double decades(double most) { return std::pow(10, uniform(-most, most)); }
  Complex number(bool complex) {
    const double real = uniform(-1, 1);
    return complex ? Complex(real, uniform(-1, 1)) / std::sqrt(2.0) : real;
  }
  template <class List> auto pick(const List &list) { return list[below(std::ssize(list))]; }

private:
  std::mt19937 bits_;
};

} // namespace faults
