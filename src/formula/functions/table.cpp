#include "formula/functions/table.hpp"

#include "base/error.hpp"

#include <algorithm>

namespace infgmres {
namespace {

double part_of(Complex z, int part) { return part == 0 ? z.real() : z.imag(); }

int sign_of(double x) { return static_cast<int>(x > 0) - static_cast<int>(x < 0); }

struct Secant {
  double width;
  double slope;
};

// The slopes that keep a cubic monotone (Fritsch and Butland, SIAM J. Sci. Stat. Comput. 5, 1984).
double slope_between(Secant left, Secant right) {
  if (sign_of(left.slope) * sign_of(right.slope) <= 0) {
    return 0;
  }
  const double weight = (left.width + 2 * right.width) / (3 * (left.width + right.width));
  return 1 / (weight / left.slope + (1 - weight) / right.slope);
}

// That of the parabola through the last three points, kept within 0 and 3 times the secant's.
double slope_at_end(Secant last, Secant before) {
  const double slope =
      last.slope + (last.slope - before.slope) * last.width / (last.width + before.width);
  return std::clamp(slope, std::min(0.0, 3 * last.slope), std::max(0.0, 3 * last.slope));
}

std::vector<Complex> monotone_slopes(const std::vector<double> &x, const std::vector<Complex> &y) {
  const Index last = std::ssize(x) - 1;
  const auto slope = [&](Index at, int part) {
    const auto secant = [&](Index i) {
      return Secant{x[i + 1] - x[i], part_of(y[i + 1] - y[i], part) / (x[i + 1] - x[i])};
    };
    if (last == 1) {
      return secant(0).slope;
    }
    if (at == 0 || at == last) {
      return slope_at_end(secant(at == 0 ? 0 : last - 1), secant(at == 0 ? 1 : last - 2));
    }
    return slope_between(secant(at - 1), secant(at));
  };
  std::vector<Complex> slopes;
  for (Index at = 0; at <= last; ++at) {
    slopes.emplace_back(slope(at, 0), slope(at, 1));
  }
  return slopes;
}

} // namespace

Table::Table(std::string name, std::vector<double> points, std::vector<Complex> values,
             Interpolation interpolation, bool holds_ends)
    : name_(std::move(name)), points_(std::move(points)), values_(std::move(values)),
      interpolation_(interpolation), holds_ends_(holds_ends) {
  check_order();
  if (interpolation_ == Interpolation::loglog) {
    check_logarithms();
  }
  if (points_[0] > points_[1]) {
    std::ranges::reverse(points_);
    std::ranges::reverse(values_);
  }
  if (interpolation_ == Interpolation::pchip) {
    slopes_ = monotone_slopes(points_, values_);
  }
}

void Table::check_order() const {
  if (points_.size() < 2) {
    fail(INFGMRES_ERROR_ARGUMENT, "the table ", name_, " needs at least 2 rows, and has ",
         points_.size());
  }
  for (std::size_t i = 1; i < points_.size(); ++i) {
    if (sign_of(points_[i] - points_[i - 1]) * sign_of(points_[1] - points_[0]) <= 0) {
      fail(INFGMRES_ERROR_ARGUMENT, "the points of the table ", name_,
           " must rise or fall strictly, but ", points_[i], " follows ", points_[i - 1], " in row ",
           i + 1, " of ", points_.size());
    }
  }
}

void Table::check_logarithms() const {
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (points_[i] <= 0) {
      fail(INFGMRES_ERROR_ARGUMENT, "the log-log table ", name_, " needs positive points, but has ",
           points_[i]);
    }
    for (const int part : {0, 1}) {
      if (sign_of(part_of(values_[i], part)) != sign_of(part_of(values_[0], part))) {
        fail(INFGMRES_ERROR_ARGUMENT, "the log-log table ", name_, " needs ",
             part == 0 ? "real" : "imaginary", " parts of one sign, but has ", values_[0], " at ",
             points_[0], " and ", values_[i], " at ", points_[i]);
      }
    }
  }
}

Index Table::piece_at(double x, bool leftward) const {
  const auto next =
      leftward ? std::ranges::lower_bound(points_, x) : std::ranges::upper_bound(points_, x);
  return next - points_.begin() - 1;
}

Complex Table::value(Complex z) const {
  if (!is_finite(z)) {
    return not_a_number;
  }
  // A grid that is meant to end where the table does can miss by rounding.
  const auto slack = [](double end, double next) {
    return 1e-13 * std::max(std::abs(end), std::abs(next - end));
  };
  const Index last = std::ssize(points_) - 1;
  if (!holds_ends_ && (z.real() < points_[0] - slack(points_[0], points_[1]) ||
                       z.real() > points_[last] + slack(points_[last], points_[last - 1]))) {
    const double miss = std::max(points_[0] - z.real(), z.real() - points_[last]);
    fail(INFGMRES_ERROR_COEFFICIENT, "the table ", name_, " covers ", points_[0], " to ",
         points_[last], ", but is needed at ", z,
         miss < 1e-6 * std::abs(z) ? join(", which is ", miss, " outside") : "",
         "; extend the table, or hold its ends");
  }
  const double x = std::clamp(z.real(), points_[0], points_[last]);
  const Index piece = std::min(piece_at(x, false), last - 1);
  if (std::abs(z.imag()) > std::max(std::abs(z.real()), points_[piece + 1] - points_[piece])) {
    fail(INFGMRES_ERROR_COEFFICIENT, "the table ", name_, " covers the real numbers ", points_[0],
         " to ", points_[last], ", but is needed at ", z, "; give it a real argument, such as ",
         name_, "(imag(mu))");
  }
  return z.imag() == 0 && x == points_[last]
             ? values_[last]
             : expand({holds_ends_ ? z.real() : x, z.imag()}, 1, 1, 0)[0];
}

Series Table::expand(Complex z, double scale, Complex direction, Index order) const {
  const Index found = piece_at(z.real(), direction.real() < 0);
  const Index piece = std::clamp<Index>(found, 0, std::ssize(points_) - 2);
  Series f;
  if (holds_ends_ && piece != found) {
    f = {found < 0 ? values_.front() : values_.back()};
  } else {
    f = interpolation_ == Interpolation::loglog ? power_laws(piece, z, scale, order)
                                                : polynomial(piece, z, scale);
  }
  f.resize(std::min<Index>(std::ssize(f), order + 1));
  return f;
}

Series Table::power_laws(Index piece, Complex z, double scale, Index order) const {
  const double x = points_[piece];
  Series f{0};
  for (const int part : {0, 1}) {
    const double y = part_of(values_[piece], part);
    if (y != 0) {
      const double exponent =
          std::log(part_of(values_[piece + 1], part) / y) / std::log(points_[piece + 1] / x);
      const TaylorArithmetic arithmetic(order);
      f = TaylorArithmetic::add(
          f, arithmetic.multiply({part == 0 ? Complex(y) : Complex(0, y)},
                                 arithmetic.power({z / x, scale / x}, {exponent})));
    }
  }
  return f;
}

// In u = (z - x) / width, from the left end x of the piece.
Series Table::polynomial(Index piece, Complex z, double scale) const {
  const double width = points_[piece + 1] - points_[piece];
  const Complex u = (z - points_[piece]) / width;
  const double h = scale / width;
  const Complex rise = values_[piece + 1] - values_[piece];
  if (interpolation_ == Interpolation::linear) {
    return {values_[piece] + u * rise, h * rise};
  }
  const Complex c1 = width * slopes_[piece];
  const Complex c3 = c1 + width * slopes_[piece + 1] - 2.0 * rise;
  const Complex c2 = rise - c1 - c3;
  return {values_[piece] + u * (c1 + u * (c2 + u * c3)), h * (c1 + u * (2.0 * c2 + 3.0 * u * c3)),
          h * h * (c2 + 3.0 * u * c3), h * h * h * c3};
}

} // namespace infgmres
