#include "sweep/scale.hpp"

namespace infgmres {
namespace {

constexpr Index half_order = 16;
constexpr double wanted_growth = 0.8;

// The root test: the largest rate at which a series grows from its first half to its second.
double growth(const SmallMatrix &series) {
  double rate = 0;
  for (Index k = 0; k < series.columns(); ++k) {
    const auto size = [](Complex c) { return std::abs(c); };
    const double early =
        std::abs(std::ranges::max(series.column(k).subspan(1, half_order), {}, size));
    const double late = std::abs(std::ranges::max(series.column(k).last(half_order), {}, size));
    if (early > 0 && late > 0) {
      rate = std::max(rate, std::pow(late / early, 1.0 / half_order));
    }
  }
  return rate;
}

} // namespace

std::optional<double> choose_scale(const Formulas &formulas, Complex center, double radius,
                                   Communicator &communicator) {
  double scale = radius > 0 ? 2 * radius : std::max(0.01 * std::abs(center), 1e-3);
  const double least = std::max(1e-7 * std::min(std::abs(center), scale), 1e-14 * scale);
  while (scale >= least) {
    const SmallMatrix series = formulas.term_series(center, scale, 2 * half_order, communicator);
    const double rate = all_finite(series.all()) ? growth(series) : 1e3;
    if (rate <= 1.05 * wanted_growth) {
      return scale;
    }
    // The halves of a decaying series are compared at their starts, so this settles in a few
    // rounds.
    scale *= std::max(wanted_growth / rate, 1e-3);
  }
  return std::nullopt;
}

} // namespace infgmres
