#include "basis/real_pencil.hpp"

#include "problem/problem.hpp"

namespace infgmres {
namespace {

// With more loss, a complex center needs far fewer vectors than there are modes.
constexpr double most_loss = 0.1;

struct Ratio {
  Complex value;
  Complex derivative;
};

Ratio ratio_at(Complex mu, const Formulas &formulas) {
  const SmallVector f = formulas.at(mu).terms;
  const SmallVector slopes = formulas.derivative_at(mu).terms;
  const Complex value = f[1] / f[0];
  return {value, (slopes[1] - value * slopes[0]) / f[0]};
}

} // namespace

SmallMatrix RealPencil::series() const {
  SmallMatrix rows(2, 2);
  rows(0, 0) = size;
  rows(0, 1) = size * ratio;
  rows(1, 1) = size * slope;
  return rows;
}

Complex RealPencil::mu_at(Complex t, Complex start, const Formulas &formulas) const {
  const Complex wanted = ratio + slope * t;
  try {
    Complex mu = start;
    for (int newton_step = 0; newton_step < 60 && is_finite(mu); ++newton_step) {
      const Ratio here = ratio_at(mu, formulas);
      const Complex change = (wanted - here.value) / here.derivative;
      mu += change;
      if (std::abs(change) <= 1e-12 * std::abs(mu)) {
        return mu;
      }
    }
  } catch (const Error &error) {
    if (error.status() != INFGMRES_ERROR_COEFFICIENT) { // it has left a table
      throw;
    }
  }
  return not_a_number;
}

std::optional<RealPencil> real_pencil(const Problem &problem, Complex center, double scale) {
  if (problem.terms().size() != 2 || problem.complex() || !problem.assembled() ||
      problem.loads() != problem.columns()) {
    return std::nullopt;
  }
  const SmallVector f = problem.formulas().at(center).terms;
  if (!has_imaginary_part(f)) {
    return std::nullopt;
  }
  const auto [value, derivative] = ratio_at(center, problem.formulas());
  const RealPencil pencil{std::abs(f[0]), value.real(), scale * derivative.real()};
  const bool light = std::abs(value.imag()) <= most_loss * std::abs(value.real());
  return light && std::isnormal(pencil.size * pencil.ratio) &&
                 std::isnormal(pencil.size * pencil.slope)
             ? std::optional(pencil)
             : std::nullopt;
}

} // namespace infgmres
