#pragma once

#include "base/hash.hpp"

#include <infgmres/infgmres.h>

#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace infgmres {

struct PiecewiseRational;
class Table;
class TaylorArithmetic;

struct SeriesCallback {
  infgmres_function_callback call = nullptr;
  void *context = nullptr;

  bool operator==(const SeriesCallback &) const = default;
};

struct ValueCallback {
  infgmres_value_callback call = nullptr;
  void *context = nullptr;

  bool operator==(const ValueCallback &) const = default;
};

using SharedTable = std::shared_ptr<const Table>;
using SharedRational = std::shared_ptr<const PiecewiseRational>;

// What a series is wanted for: one that only steers the search may be rough.
enum class SeriesUse { steering, derivative };

// A name for a constant, or for a function of one argument.
struct Definition {
  std::string name;
  std::variant<Complex, SeriesCallback, ValueCallback, SharedTable, SharedRational> meaning;

  bool operator==(const Definition &) const = default;

  [[nodiscard]] bool is_constant() const { return std::holds_alternative<Complex>(meaning); }
  [[nodiscard]] bool is_callback() const {
    return std::holds_alternative<SeriesCallback>(meaning) ||
           std::holds_alternative<ValueCallback>(meaning);
  }
  [[nodiscard]] bool may_have_kinks() const {
    return !is_constant() && !std::holds_alternative<SeriesCallback>(meaning);
  }

  // For functions. A callback that fails, or gives NaN or Inf, fails with INFGMRES_ERROR_CALLBACK.
  [[nodiscard]] Complex value(Complex z) const;
  [[nodiscard]] std::vector<Complex> of_series(const TaylorArithmetic &arithmetic,
                                               const std::vector<Complex> &a, SeriesUse use) const;
};

using Definitions = std::vector<Definition>;

// Fails with INFGMRES_ERROR_ARGUMENT unless the name is an identifier that is free to define.
void check_new_name(std::string_view name, const Definitions &defined);

Fingerprint &operator<<(Fingerprint &print, const Definition &definition);

} // namespace infgmres
