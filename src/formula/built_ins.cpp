#include "formula/built_ins.hpp"

#include "base/error.hpp"
#include "base/spelling.hpp"

#include <algorithm>
#include <numbers>
#include <span>

namespace infgmres {
namespace {

using elementary::Function;
using Operation = Instruction::Kind;

template <class Meaning> struct Entry {
  std::string_view name;
  Meaning meaning;
};

constexpr Instruction call_of(Function function) { return {Operation::function, 0, function}; }
constexpr Instruction call_of(bessel::Kind kind) {
  return {.kind = Operation::bessel, .bessel = kind};
}

// This list never grows, since a program may have defined any other name.
constexpr auto reserved = std::to_array<Entry<Instruction>>({
    {"mu", {Operation::mu}},
    {"\u03bc", {Operation::mu}},
    {"\u00b5", {Operation::mu}},
    {"pi", {Operation::constant, std::numbers::pi}},
    {"\u03c0", {Operation::constant, std::numbers::pi}},
    {"i", {Operation::constant, {0, 1}}},
    {"j", {Operation::constant, {0, 1}}},
    {"im", {Operation::constant, {0, 1}}},
    {"log", call_of(Function::log)},
    {"exp", call_of(Function::exp)},
    {"sqrt", call_of(Function::sqrt)},
    {"sin", call_of(Function::sin)},
    {"cos", call_of(Function::cos)},
    {"tan", call_of(Function::tan)},
    {"sinh", call_of(Function::sinh)},
    {"cosh", call_of(Function::cosh)},
    {"tanh", call_of(Function::tanh)},
});

constexpr auto unreserved = std::to_array<Entry<Instruction>>({
    {"ln", call_of(Function::log)},
    {"log2", call_of(Function::log2)},
    {"log10", call_of(Function::log10)},
    {"cot", call_of(Function::cot)},
    {"coth", call_of(Function::coth)},
    {"asin", call_of(Function::asin)},
    {"acos", call_of(Function::acos)},
    {"atan", call_of(Function::atan)},
    {"acot", call_of(Function::acot)},
    {"asinh", call_of(Function::asinh)},
    {"acosh", call_of(Function::acosh)},
    {"atanh", call_of(Function::atanh)},
    {"acoth", call_of(Function::acoth)},
    {"arcsin", call_of(Function::asin)},
    {"arccos", call_of(Function::acos)},
    {"arctan", call_of(Function::atan)},
    {"arcsinh", call_of(Function::asinh)},
    {"arccosh", call_of(Function::acosh)},
    {"arctanh", call_of(Function::atanh)},
    {"sinc", call_of(Function::sinc)},
    {"erf", call_of(Function::erf)},
    {"erfc", call_of(Function::erfc)},
    {"abs", call_of(Function::abs)},
    {"sign", call_of(Function::sign)},
    {"real", call_of(Function::real)},
    {"imag", call_of(Function::imag)},
    {"conj", call_of(Function::conj)},
    {"step", call_of(Function::step)},
    {"heaviside", call_of(Function::heaviside)},
    {"min", {Operation::minimum}},
    {"max", {Operation::maximum}},
    {"besselj", call_of(bessel::Kind::j)},
    {"bessely", call_of(bessel::Kind::y)},
    {"besseli", call_of(bessel::Kind::i)},
    {"besselk", call_of(bessel::Kind::k)},
    {"hankel1", call_of(bessel::Kind::hankel1)},
    {"hankel2", call_of(bessel::Kind::hankel2)},
});

// Functions of other languages, and what to write for them.
constexpr auto translations = std::to_array<Entry<std::string_view>>({
    {"pow", "a^b"},
    {"power", "a^b"},
    {"sec", "1/cos(x)"},
    {"csc", "1/sin(x)"},
    {"sech", "1/cosh(x)"},
    {"csch", "1/sinh(x)"},
    {"re", "real(x)"},
    {"aimag", "imag(x)"},
    {"sgn", "sign(x)"},
    {"arg", "imag(log(x))"},
    {"angle", "imag(log(x))"},
    {"atan2", "imag(log(x + 1i*y))"},
    {"complex", "x + 1i*y"},
    {"cmplx", "x + 1i*y"},
    {"if", "a*step(x) + b*(1 - step(x))"},
    {"jv", "besselj(n, z)"},
    {"yv", "bessely(n, z)"},
    {"iv", "besseli(n, z)"},
    {"kv", "besselk(n, z)"},
    {"besselh", "hankel1(n, z) or hankel2(n, z)"},
    {"hankel", "hankel1(n, z) or hankel2(n, z)"},
    {"hankelh1", "hankel1(n, z)"},
    {"hankelh2", "hankel2(n, z)"},
});

constexpr auto names_for_the_parameter = std::to_array<std::string_view>(
    {"w", "f", "s", "k", "x", "z", "omega", "freq", "frequency", "lambda"});

bool spells(std::string_view typed, std::string_view lower_case) {
  return std::ranges::equal(typed, lower_case, [](char letter, char lower) {
    return letter == lower || (letter >= 'A' && letter <= 'Z' && letter - 'A' == lower - 'a');
  });
}

// A lone J is left free, as a name for a Bessel function.
template <class Meaning, std::size_t Size>
std::optional<Meaning> look_up(std::string_view name,
                               const std::array<Entry<Meaning>, Size> &list) {
  const auto found =
      std::ranges::find_if(list, [&](const auto &entry) { return spells(name, entry.name); });
  return found == list.end() || name == "J" ? std::nullopt : std::optional(found->meaning);
}

// Those of functions if `called`, and else those of numbers. The user's come first.
std::vector<std::string_view> known_names(bool called, const Definitions &definitions) {
  std::vector<std::string_view> names;
  for (const Definition &definition : definitions) {
    if (called != definition.is_constant()) {
      names.push_back(definition.name);
    }
  }
  if (!called) {
    names.insert(names.end(), {"mu", "pi"});
    return names;
  }
  for (const auto &[name, meaning] : reserved) {
    if (meaning.kind == Operation::function) {
      names.push_back(name);
    }
  }
  for (const auto &entry : unreserved) {
    names.push_back(entry.name);
  }
  return names;
}

} // namespace

std::optional<Instruction> built_in(std::string_view name) {
  const auto meaning = look_up(name, reserved);
  return meaning ? meaning : look_up(name, unreserved);
}

bool is_reserved(std::string_view name) { return look_up(name, reserved).has_value(); }

std::string hint_for(std::string_view name, bool called, const Definitions &definitions) {
  const auto translation = look_up(name, translations);
  if (called && translation) {
    return join("write ", *translation);
  }
  const std::string_view nearest = nearest_spelling(name, known_names(called, definitions));
  const bool parameter = !called && std::ranges::any_of(names_for_the_parameter, [&](auto other) {
    return spells(name, other);
  });
  if (!parameter && is_misspelling(name, nearest)) {
    return join("did you mean '", nearest, "'?");
  }
  if (called) {
    return "a function or table of your own must be defined before it is used";
  }
  if (name == "e" || name == "E") {
    return "write exp(x) for e^x, or define it as a constant first";
  }
  return parameter ? "the parameter is called mu"
                   : "define it as a constant first, or write mu for the parameter";
}

} // namespace infgmres
