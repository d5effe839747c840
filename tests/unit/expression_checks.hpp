#pragma once

#include "base/error.hpp"

#include <gtest/gtest.h>

#include <numbers>
#include <vector>

namespace infgmres {

template <class Action> Error error_of(Action action) {
  try {
    action();
  } catch (const Error &error) {
    return error;
  }
  return {INFGMRES_OK, "no error"};
}

inline void expect_close(const std::vector<Complex> &found, const std::vector<Complex> &expected) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t j = 0; j < found.size(); ++j) {
    ASSERT_LE(std::abs(found[j] - expected[j]), 1e-12 * (1 + std::abs(expected[j]))) << j;
  }
}

// Cauchy's integral over |t| = 1 by the trapezoidal rule.
template <class Function>
std::vector<Complex> cauchy_series(Function f, Complex center, double scale, int order) {
  constexpr int points = 256;
  std::vector<Complex> result(order + 1);
  for (int k = 0; k < points; ++k) {
    const double angle = 2 * std::numbers::pi * k / points;
    const Complex sample = f(center + std::polar(scale, angle));
    for (int j = 0; j <= order; ++j) {
      result[j] += sample * std::polar(1.0 / points, -angle * j);
    }
  }
  return result;
}

} // namespace infgmres
