#pragma once

#include "base/types.hpp"

namespace infgmres {

// A sum of products in extended precision.
struct WideSum {
  using Wide = long double;
  // Its rounding errors, over those of double.
  static constexpr auto rounding =
      static_cast<double>(std::numeric_limits<Wide>::epsilon() / epsilon);

  Wide real = 0;
  Wide imag = 0;

  void add(Complex factor, Wide x_real, Wide x_imag) {
    real += factor.real() * x_real - factor.imag() * x_imag;
    imag += factor.real() * x_imag + factor.imag() * x_real;
  }
  void add(Complex factor, Complex x) { add(factor, x.real(), x.imag()); }
  void add(double factor, Complex x) {
    real += factor * Wide{x.real()};
    imag += factor * Wide{x.imag()};
  }
  void add(double factor, double x) { real += factor * Wide{x}; }
  [[nodiscard]] Complex rounded() const {
    return {static_cast<double>(real), static_cast<double>(imag)};
  }
};

} // namespace infgmres
