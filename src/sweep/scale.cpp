#include "sweep/scale.hpp"

namespace infgmres {
namespace {

constexpr Index stretch = 16;
constexpr double wanted_growth = 0.8;

double largest(std::span<const Complex> coefficients) {
  return std::abs(std::ranges::max(coefficients, {}, [](Complex c) { return std::abs(c); }));
}

// The root test: the largest rate at which a series grows from its first terms to the next ones.
// One that ends is a polynomial, which converges everywhere.
double growth(const SmallMatrix &series) {
  double rate = 0;
  for (Index k = 0; k < series.columns(); ++k) {
    const double early = largest(series.column(k).subspan(1, stretch));
    const double late = largest(series.column(k).subspan(1 + stretch, stretch));
    if (early > 0 && largest(series.column(k).last(stretch)) > 0) {
      rate = std::max(rate, std::pow(late / early, 1.0 / stretch));
    }
  }
  return rate;
}

} // namespace

std::optional<double> choose_scale(const Formulas &formulas, Complex center, double radius,
                                   Communicator &communicator) {
  double scale = radius > 0 ? 2 * radius : std::max(0.01 * std::abs(center), 1e-3);
  const double least = std::max(1e-7 * std::min(std::abs(center), scale), 1e-14 * scale);
  // With K terms, powers of mu up to K are to be expected.
  const Index order = std::max<Index>(2 * stretch, std::ssize(formulas.terms)) + stretch;
  while (scale >= least) {
    const SmallMatrix series = formulas.term_series(center, scale, order, communicator);
    const double rate = all_finite(series.all()) ? growth(series) : 1e3;
    if (rate <= 1.05 * wanted_growth) {
      return scale;
    }
    scale *= std::max(wanted_growth / rate, 1e-3);
  }
  return std::nullopt;
}

std::string without_series(const Formulas &formulas, Complex center, double radius,
                           Communicator &communicator) {
  const auto found = std::ranges::find_if(formulas.terms, [&](const Expression &term) {
    return !choose_scale({{term}, {}}, center, radius, communicator);
  });
  return found == formulas.terms.end() ? "a coefficient"
                                       : join("the coefficient \"", found->text(), "\"");
}

} // namespace infgmres
