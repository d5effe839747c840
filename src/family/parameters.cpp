#include "family/parameters.hpp"

#include "base/error.hpp"

namespace infgmres {
namespace {

constexpr Index most_parameters_for_all_corners = 5;
constexpr Index least_corners = 8;

bool is_used_in(const Formulas &formulas, const std::string &name) {
  const auto uses = [&](const Expression &expression) {
    return std::ranges::any_of(expression.definitions(), [&](const Definition &definition) {
      return definition.name == name && definition.is_constant();
    });
  };
  return std::ranges::any_of(formulas.terms, uses) || std::ranges::any_of(formulas.loads, uses);
}

// The value at that part of the way, on a logarithmic scale if asked and if the range has one.
double value_in(const Parameter &parameter, double position, bool logarithmic) {
  const auto &[name, low, high] = parameter;
  const double value =
      logarithmic && (low > 0 || high < 0)
          ? std::copysign(
                std::pow(std::abs(low), 1 - position) * std::pow(std::abs(high), position), low)
          : (1 - position) * low + position * high;
  return std::clamp(value, low, high);
}

} // namespace

Parameters::Parameters(std::vector<Parameter> list, const Formulas &formulas)
    : list_(std::move(list)) {
  for (const auto &[name, low, high] : list_) {
    if (!is_used_in(formulas, name)) {
      fail(INFGMRES_ERROR_PARAMETER, "the parameter \"", name.substr(0, 64),
           "\" is no constant that a coefficient uses");
    }
    if (std::ranges::count(list_, name, &Parameter::name) > 1) {
      fail(INFGMRES_ERROR_PARAMETER, "the parameter ", name, " is given twice");
    }
    if (!is_finite(low) || !is_finite(high) || low > high) {
      fail(INFGMRES_ERROR_ARGUMENT, "the range of ", name, " is from ", low, " to ", high,
           ", but must be finite and have its lower end first");
    }
  }
}

std::string Parameters::all_names() const {
  std::string names;
  for (const Parameter &parameter : list_) {
    names += join(names.empty() ? "" : ", ", parameter.name);
  }
  return names;
}

Design Parameters::design(std::span<const std::string> names, const double *values) const {
  for (const std::string &name : names) {
    if (std::ranges::find(list_, name, &Parameter::name) == list_.end()) {
      fail(INFGMRES_ERROR_PARAMETER, "there is no parameter \"", name.substr(0, 64),
           "\"; the family has ", all_names());
    }
  }
  Design design;
  for (const auto &[name, low, high] : list_) {
    if (const auto given = std::ranges::count(names, name); given != 1) {
      fail(INFGMRES_ERROR_PARAMETER, "the parameter ", name,
           given == 0 ? " has no value" : " is given twice", "; the family has ", all_names());
    }
    const double value = values[std::ranges::find(names, name) - names.begin()];
    // An end that was computed, as by 0.1 * 3, is still that end.
    const double slack = 4 * epsilon;
    if (!(value >= low - slack * std::abs(low) && value <= high + slack * std::abs(high))) {
      fail(INFGMRES_ERROR_OUT_OF_RANGE, name, " is ", value, ", outside its range from ", low,
           " to ", high, ": solve again with a wider one");
    }
    design.push_back(value);
  }
  return design;
}

Formulas Parameters::formulas_at(const Formulas &formulas, const Design &design) const {
  Formulas changed = formulas;
  for (std::size_t i = 0; i < list_.size(); ++i) {
    const Definition constant{list_[i].name, Complex(design[i])};
    for (std::vector<Expression> *expressions : {&changed.terms, &changed.loads}) {
      for (Expression &expression : *expressions) {
        expression = expression.with(constant);
      }
    }
  }
  return changed;
}

std::string Parameters::text(const Design &design) const {
  std::string text;
  for (std::size_t i = 0; i < list_.size(); ++i) {
    text += join(i == 0 ? "" : ", ", list_[i].name, " = ", design[i]);
  }
  return text;
}

Design Parameters::middle() const {
  Design design;
  for (const Parameter &parameter : list_) {
    design.push_back(value_in(parameter, 0.5, true));
  }
  return design;
}

Design Parameters::sample(Index number) const {
  // An odd stride visits all corners, and changes most parameters from one to the next.
  const auto corner = static_cast<std::uint64_t>(number / 2 * 11);
  const bool in_turn = std::ssize(list_) <= most_parameters_for_all_corners;
  Design design;
  for (std::size_t i = 0; i < list_.size(); ++i) {
    const double position = (random_number(number, 300 + i) + 1) / 2;
    const bool upper = in_turn ? ((corner >> i) & 1U) != 0 : position > 0.5;
    design.push_back(number % 2 == 0 ? (upper ? list_[i].high : list_[i].low)
                                     : value_in(list_[i], position, number % 4 == 1));
  }
  return design;
}

Index Parameters::samples_in_a_tour() const {
  const Index corners =
      Index{1} << std::min<Index>(std::ssize(list_), most_parameters_for_all_corners);
  return 2 * std::max(corners, least_corners);
}

} // namespace infgmres
