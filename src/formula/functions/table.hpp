#pragma once

#include "formula/taylor.hpp"

#include <array>
#include <string>
#include <string_view>

namespace infgmres {

// A function that passes through given values at real points. Real and imaginary parts are
// interpolated apart. Near the real axis it is the continuation of the piece at the real part.
class Table {
public:
  // Saved files hold these numbers.
  enum class Interpolation { linear = 0, loglog = 1, pchip = 2 };
  static constexpr std::array<std::string_view, 3> interpolations{"linear", "loglog", "pchip"};

  // The numbers are finite. Fails with INFGMRES_ERROR_ARGUMENT unless they make a table.
  Table(std::string name, std::vector<double> points, std::vector<Complex> values,
        Interpolation interpolation, bool holds_ends);

  [[nodiscard]] const std::vector<double> &points() const { return points_; } // rising
  [[nodiscard]] const std::vector<Complex> &values() const { return values_; }
  [[nodiscard]] Interpolation interpolation() const { return interpolation_; }
  [[nodiscard]] bool holds_ends() const { return holds_ends_; }

  // Fails with INFGMRES_ERROR_COEFFICIENT outside the table.
  [[nodiscard]] Complex value(Complex z) const;

  // The series at z + scale t of the piece that lies from z in the direction, or of the nearest.
  [[nodiscard]] Series expand(Complex z, double scale, Complex direction, Index order) const;

private:
  void check_order() const;
  void check_logarithms() const;
  [[nodiscard]] Index piece_at(double x, bool leftward) const;
  [[nodiscard]] Series power_laws(Index piece, Complex z, double scale, Index order) const;
  [[nodiscard]] Series polynomial(Index piece, Complex z, double scale) const;

  std::string name_;
  std::vector<double> points_;
  std::vector<Complex> values_;
  std::vector<Complex> slopes_; // at the points, for pchip
  Interpolation interpolation_;
  bool holds_ends_;
};

} // namespace infgmres
