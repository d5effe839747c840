#include "formula/formulas.hpp"

namespace infgmres {
namespace {

template <class Evaluate> Coefficients evaluate_all(const Formulas &formulas, const Evaluate &one) {
  Coefficients values{SmallVector(formulas.terms.size()), SmallVector(formulas.loads.size())};
  std::ranges::transform(formulas.terms, values.terms.begin(), one);
  std::ranges::transform(formulas.loads, values.loads.begin(), one);
  return values;
}

template <class Work>
void together(const Formulas &formulas, Communicator &communicator, const Work &work) {
  if (formulas.calls_user_function()) {
    communicator.agree_on(work);
  } else {
    work();
  }
}

} // namespace

bool Formulas::calls_user_function() const {
  return std::ranges::any_of(terms, &Expression::calls_user_function) ||
         std::ranges::any_of(loads, &Expression::calls_user_function);
}

Coefficients Formulas::at(Complex mu) const {
  return evaluate_all(*this, [mu](const Expression &f) { return f.value(mu); });
}

Coefficients Formulas::derivative_at(Complex mu) const {
  return evaluate_all(*this, [mu](const Expression &f) { return f.derivative(mu); });
}

Coefficients Formulas::derivative_in(std::string_view constant, Complex mu) const {
  return evaluate_all(*this, [&](const Expression &f) { return f.derivative_in(constant, mu); });
}

std::vector<Coefficients> Formulas::at(std::span<const Complex> mu, Communicator &communicator,
                                       bool with_slopes) const {
  std::vector<Coefficients> values(mu.size());
  together(*this, communicator, [&] {
    std::ranges::transform(mu, values.begin(), [this](Complex one) { return at(one); });
    for (std::size_t i = 0; with_slopes && i < mu.size(); ++i) {
      if (Coefficients slopes = derivative_at(mu[i]); slopes.finite()) {
        values[i].slopes = std::make_shared<Coefficients>(std::move(slopes));
      }
    }
  });
  return values;
}

SmallMatrix Formulas::term_series(Complex center, double scale, Index order,
                                  Communicator &communicator) const {
  SmallMatrix series(order + 1, std::ssize(terms));
  together(*this, communicator, [&] {
    for (Index k = 0; k < series.columns(); ++k) {
      std::ranges::copy(terms[k].series(center, scale, order), series.column(k).begin());
    }
  });
  return series;
}

std::string Formulas::first_not_finite(const Coefficients &values) const {
  for (std::size_t k = 0; k < values.terms.size(); ++k) {
    if (!is_finite(values.terms[k])) {
      return terms[k].text();
    }
  }
  for (std::size_t i = 0; i < values.loads.size(); ++i) {
    if (!is_finite(values.loads[i])) {
      return loads[i].text();
    }
  }
  return {};
}

} // namespace infgmres
