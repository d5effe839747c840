#include "formula/definitions.hpp"

#include "formula/built_ins.hpp"
#include "formula/expression_lexer.hpp"
#include "formula/functions/local_fit.hpp"
#include "formula/functions/rational.hpp"
#include "formula/functions/table.hpp"

#include <algorithm>

namespace infgmres {
namespace {

const double *doubles(const Complex &z) { return reinterpret_cast<const double *>(&z); }

void check_status(int status, const std::string &name, Complex z) {
  if (status != 0) {
    fail(INFGMRES_ERROR_CALLBACK, "the callback of the function ", name, " returned ", status,
         " at ", z);
  }
}

Series expand(const SeriesCallback &callback, const std::string &name, Complex z, double scale,
              Index order) {
  z = elementary::upper_side(z);
  Series series(order + 1);
  check_status(callback.call(callback.context, doubles(z), scale, order,
                             reinterpret_cast<double *>(series.data())),
               name, z);
  const auto bad = std::ranges::find_if(series, [](Complex c) { return !is_finite(c); });
  if (bad != series.end()) {
    fail(INFGMRES_ERROR_CALLBACK, "the callback of the function ", name,
         " gave NaN or Inf for Taylor coefficient ", bad - series.begin(), " at ", z);
  }
  return series;
}

int call(const ValueCallback &callback, Complex z, Complex &value) {
  z = elementary::upper_side(z);
  return callback.call(callback.context, doubles(z), reinterpret_cast<double *>(&value));
}

// The user did not ask for this point, which may lie outside the function's domain.
Complex probe(const ValueCallback &callback, Complex z) {
  Complex value = 0;
  return is_finite(z) && call(callback, z, value) == 0 ? value : not_a_number;
}

} // namespace

Complex Definition::value(Complex z) const {
  if (!is_finite(z)) {
    return not_a_number;
  }
  if (const auto *callback = std::get_if<SeriesCallback>(&meaning)) {
    return expand(*callback, name, z, 1, 0)[0];
  }
  if (const auto *callback = std::get_if<ValueCallback>(&meaning)) {
    Complex result = 0;
    check_status(call(*callback, z, result), name, z);
    if (!is_finite(result)) {
      fail(INFGMRES_ERROR_CALLBACK, "the callback of the function ", name, " gave NaN or Inf at ",
           z);
    }
    return result;
  }
  if (const auto *fit = std::get_if<SharedRational>(&meaning)) {
    return (*fit)->value(z);
  }
  return std::get<SharedTable>(meaning)->value(z);
}

Series Definition::of_series(const TaylorArithmetic &arithmetic, const Series &a,
                             SeriesUse use) const {
  const Complex direction = direction_of(a);
  const auto expansion = [&](Complex z, double scale, Index order) -> Series {
    if (const auto *callback = std::get_if<SeriesCallback>(&meaning)) {
      return expand(*callback, name, z, scale, order);
    }
    if (const auto *callback = std::get_if<ValueCallback>(&meaning)) {
      if (order == 0) {
        return {value(z)};
      }
      LocalFit fit = fit_locally([&](Complex near) { return probe(*callback, near); }, z, value(z),
                                 scale, direction);
      fit.series.resize(std::min<Index>(std::ssize(fit.series), order + 1));
      return fit.resolved || use == SeriesUse::steering ? fit.series
                                                        : Series{fit.series[0], not_a_number};
    }
    if (const auto *fit = std::get_if<SharedRational>(&meaning)) {
      return (*fit)->expand(z, scale, direction, order);
    }
    return std::get<SharedTable>(meaning)->expand(z, scale, direction, order);
  };
  return arithmetic.compose(expansion, a);
}

void check_new_name(std::string_view name, const Definitions &defined) {
  if (!is_identifier(name)) {
    fail(INFGMRES_ERROR_ARGUMENT, "the name \"", name,
         "\" must be ASCII letters, digits and underscores, and not start with a digit");
  }
  if (is_reserved(name)) {
    fail(INFGMRES_ERROR_ARGUMENT, "the name \"", name, "\" is built in");
  }
  if (std::ranges::find(defined, name, &Definition::name) != defined.end()) {
    fail(INFGMRES_ERROR_ARGUMENT, "the name \"", name, "\" is already defined");
  }
}

Fingerprint &operator<<(Fingerprint &print, const Definition &definition) {
  print << definition.name << definition.meaning.index();
  if (const auto *constant = std::get_if<Complex>(&definition.meaning)) {
    print << *constant;
  } else if (const auto *table = std::get_if<SharedTable>(&definition.meaning)) {
    print << static_cast<int>((*table)->interpolation()) << (*table)->holds_ends();
    std::ranges::for_each((*table)->points(), [&](double point) { print << point; });
    std::ranges::for_each((*table)->values(), [&](Complex value) { print << value; });
  }
  return print;
}

} // namespace infgmres
