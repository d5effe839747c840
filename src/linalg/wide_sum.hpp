#pragma once

#include "base/types.hpp"

#include <bit>

namespace infgmres {

// A sum of products in extended precision, made of doubles alone: long double is no wider on some
// systems, and very slow on others.
struct WideSum {
  // The number high + low. No step depends on whether the compiler fuses products with sums.
  struct Wide {
    double high = 0;
    double low = 0;

    // The heads of two numbers have an exact product, and Knuth's two-sum finds what is lost in
    // adding it. All else is 2^24 times smaller, and so are its rounding errors.
    void add(double a, double b) {
      const double a_head = head(a), b_head = head(b), product = a_head * b_head;
      const double sum = high + product, taken = sum - high;
      const double lost = (high - (sum - taken)) + (product - taken);
      low += lost + (a_head * (b - b_head) + (a - a_head) * b);
      high = sum;
    }
    void add(double a, Wide b) {
      add(a, b.high);
      low += a * b.low;
    }

    // The leading 26 bits.
    static double head(double x) {
      return std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) >> 27 << 27);
    }
  };
  // Its rounding errors, over those of double.
  static constexpr double rounding = 0x1p-22;

  Wide real;
  Wide imag;

  template <class Part> void add(Complex factor, Part x_real, Part x_imag) {
    real.add(factor.real(), x_real);
    imag.add(factor.real(), x_imag);
    if (factor.imag() != 0) {
      real.add(-factor.imag(), x_imag);
      imag.add(factor.imag(), x_real);
    }
  }
  void add(Complex factor, Complex x) { add(factor, x.real(), x.imag()); }
  void add(double factor, Complex x) {
    real.add(factor, x.real());
    imag.add(factor, x.imag());
  }
  void add(double factor, double x) { real.add(factor, x); }
  [[nodiscard]] Complex rounded() const { return {real.high + real.low, imag.high + imag.low}; }
};

} // namespace infgmres
