#include "sweep/options.hpp"

#include "base/limits.hpp"
#include "base/spelling.hpp"
#include "platform/numbers.hpp"

#include <array>

namespace infgmres {
namespace {

template <class Value> double to_number(Value value) {
  if constexpr (std::is_enum_v<Value>) {
    return static_cast<int>(value);
  } else {
    return static_cast<double>(value);
  }
}

template <class Value> void assign(Value &target, double number) {
  if constexpr (std::is_floating_point_v<Value>) {
    target = number;
  } else {
    target = static_cast<Value>(static_cast<Index>(number));
  }
}

template <auto Member>
constexpr Setting::Access counter{[](const Readings &all) { return to_number(all.*Member); },
                                  nullptr};

template <auto Member>
constexpr Setting::Access option{counter<Member>.get,
                                 [](Options &all, double number) { assign(all.*Member, number); }};

constexpr std::array extractions{"minres", "gmres", "auto"};
constexpr std::array direct_choices{"auto", "never", "always"};
constexpr std::array scopes{"all", "outputs"};
constexpr std::array direct_reasons{"none",     "requested",     "cheaper",     "stalled",
                                    "rounding", "small_outputs", "zero_outputs"};
constexpr std::array inner_choices{"auto", "lu", "cholesky", "bicgstab", "amg", "ldlt"};
constexpr std::array inner_kinds{"none", "lu",       "cholesky", "bicgstab",
                                 "amg",  "callback", "identity", "ldlt"};
constexpr std::array preconditioners{"none", "jacobi", "ilu0"};
constexpr std::array orderings{"amd", "metis", "auto"};
constexpr std::array relaxations{"dynamic", "fixed"};

constexpr double tiny = 1e-300;
constexpr double huge = 1e300;
using enum Setting::Type;

constexpr auto all_settings = std::to_array<Setting>({
    {"tolerance", real, "1e-8",
     "The relative residual that every target must meet, unless error_tolerance alone is set.",
     option<&Options::tolerance>, tiny, 1},
    {"error_tolerance", real, "auto",
     "The estimated relative error that x and each declared output must meet. auto is the square "
     "root of tolerance.",
     option<&Options::error_tolerance>, tiny, 1},
    {"output_floor", real, "0", "An absolute error in an output that is small enough anyway.",
     option<&Options::output_floor>, 0, huge},
    {"goal", choice, "all",
     "all, or outputs: only the declared outputs must meet error_tolerance, which is faster. x and "
     "its norm are then not promised.",
     option<&Options::goal>, 0, 0, scopes},
    {"direct", choice, "auto",
     "Whether a target may be solved for by itself: auto (where a basis is slower or not accurate "
     "enough), never or always.",
     option<&Options::direct>, 0, 0, direct_choices},
    {"keep", choice, "all",
     "all, or outputs: the solution holds the declared outputs alone, and memory does not grow "
     "with the band.",
     option<&Options::keep>, 0, 0, scopes},
    {"adjoint", integer, "0",
     "1 also solves A^T w = c for the declared outputs, as sensitivities and gradients need. All "
     "of "
     "x and w then meets error_tolerance and is kept, whatever goal and keep say.",
     option<&Options::adjoint>, 0, 1},
    {"derivative", integer, "0",
     "1 holds dx/dmu and the derivatives of the outputs to error_tolerance too.",
     option<&Options::derivative>, 0, 1},
    {"one_basis", integer, "0",
     "1 makes one basis serve all targets, for a reduced model of the whole band. A wide band then "
     "takes longer.",
     option<&Options::one_basis>, 0, 1},
    {"center", real, "auto",
     "Real part of the first expansion point. auto is the middle of the targets, or 0 without any.",
     option<&Options::center>, -huge, huge},
    {"center_imag", real, "auto", "Imaginary part of that point. auto is 0 if center is set.",
     option<&Options::center_imag>, -huge, huge},
    {"scale", real, "auto",
     "The s in t = (mu - center) / s. auto follows the targets and the coefficients, and is 1 "
     "without targets.",
     option<&Options::scale>, tiny, huge},
    {"extraction", choice, "auto",
     "auto takes Galerkin's condition, and minres where that misses. minres minimizes the true "
     "residual over the basis. gmres is the paper's least-squares problem, at one center.",
     option<&Options::extraction>, 0, 0, extractions},
    {"inner", choice, "auto",
     "How to solve with A(center): auto, lu, ldlt, cholesky, bicgstab or amg. ldlt falls back to "
     "lu where A is not symmetric, and cholesky where it is not definite.",
     option<&Options::inner>, 0, 0, inner_choices},
    {"preconditioner", choice, "ilu0",
     "For bicgstab: ilu0, jacobi or none. Matrix-free problems have none.",
     option<&Options::preconditioner>, 0, 0, preconditioners},
    {"ordering", choice, "auto",
     "For factorizations: amd, metis (nested dissection), or auto, which takes nested dissection "
     "where it pays.",
     option<&Options::ordering>, 0, 0, orderings},
    {"relaxation", choice, "dynamic",
     "dynamic makes each inner solve as loose as it may be. fixed makes all as tight as the first.",
     option<&Options::relaxation>, 0, 0, relaxations},
    {"relaxation_epsilon", real, "auto",
     "The epsilon of the inner stopping rule, relative to b. auto is a tenth of the tolerance, and "
     "1e-5 of it when solve runs with gmres.",
     option<&Options::relaxation_epsilon>, tiny, 1},
    {"relaxation_ell", real, "1", "The factor ell of the inner stopping rule.",
     option<&Options::relaxation_ell>, tiny, huge},
    {"identity_shortcut", integer, "1",
     "1 lets iterate skip an iterative inner solve when the identity meets its bound.",
     option<&Options::identity_shortcut>, 0, 1},
    {"equilibrate", integer, "1",
     "1 scales rows and unknowns, so that their units do not matter. Read at the first step.",
     option<&Options::equilibrate>, 0, 1},
    {"max_steps", integer, "1000000000",
     "solve stops when the counter steps reaches this. It also stops by itself when it makes no "
     "progress.",
     option<&Options::max_steps>, 0, 1e9},
    {"max_centers", integer, "0",
     "solve adds no center after this many, and makes no direct solve of its own accord. 0 is no "
     "limit.",
     option<&Options::max_centers>, 0, limits::steps},
    {"max_inner_iterations", integer, "20000", "The most iterations of one inner solve.",
     option<&Options::max_inner_iterations>, 1, 1e9},
    {"max_memory", integer, "0",
     "solve stops before the counter memory would pass this many bytes. 0 is no limit.",
     option<&Options::max_memory>, 0, 0x1p53},
    {"black_box_samples", integer, "33",
     "A black box is assembled at no fewer targets than this, evenly spread. Raise it if the box "
     "has narrow lines.",
     option<&Options::black_box_samples>, 2, limits::values_of_mu},
    {"threads", integer, "0",
     "Threads of the solver and its solutions. 0 is all available, or 1 in a distributed problem.",
     option<&Options::threads>, 0, limits::threads},

    {"steps", integer, "", "Steps so far. Each solves with A for one vector.",
     counter<&Readings::steps>},
    {"rank", integer, "", "Vectors in all bases.", counter<&Readings::rank>},
    {"pieces", integer, "", "Pieces of the solution, direct ones aside.",
     counter<&Readings::pieces>},
    {"targets", integer, "",
     "Distinct targets of the latest solve, with the samples of its intervals.",
     counter<&Readings::targets>},
    {"targets_done", integer, "", "Those on which it has finished.",
     counter<&Readings::targets_done>},
    {"progress", real, "", "An estimate of the part of its work that it has done, from 0 to 1.",
     counter<&Readings::progress>},
    {"direct_solves", integer, "", "Targets that were solved for by themselves.",
     counter<&Readings::direct_solves>},
    {"direct_reason", choice, "",
     "Why most of them were: requested, cheaper, stalled, rounding, small_outputs, zero_outputs or "
     "none.",
     counter<&Readings::direct_reason>, 0, 0, direct_reasons},
    {"note",
     note,
     "",
     "The same in a sentence after solve, with advice where there is any. Otherwise it is empty.",
     {}},
    {"factorizations", integer, "", "Set-ups of an inner solver of any kind.",
     counter<&Readings::factorizations>},
    {"inner_iterations", integer, "", "Iterations of all inner solves.",
     counter<&Readings::inner_iterations>},
    {"reductions", integer, "", "Calls of a distributed problem's sum callback.",
     counter<&Readings::reductions>},
    {"memory", integer, "",
     "Bytes in the bases, the small problems, the work vectors and the inner solver.",
     counter<&Readings::memory>},
    {"residual", real, "", "The largest residual among the targets when they were last checked.",
     counter<&Readings::residual>},
    {"error", real, "", "The largest estimated error of x among the targets, after solve.",
     counter<&Readings::error>},
    {"inner_used", choice, "",
     "The latest inner solver: lu, ldlt, cholesky, bicgstab, amg, callback or none.",
     counter<&Readings::inner_used>, 0, 0, inner_kinds},
});

void check_settable(const Setting &setting) {
  if (setting.access.set == nullptr) {
    fail(INFGMRES_ERROR_OPTION, setting.name, " is a counter, and cannot be set");
  }
}

[[noreturn]] void refuse_choice(const Setting &setting, const std::string &given) {
  std::string choices;
  for (const char *each : setting.choices) {
    choices += join(choices.empty() ? "" : ", ", each);
  }
  fail(INFGMRES_ERROR_OPTION, "the option ", setting.name, " is one of ", choices, ", not ", given);
}

} // namespace

const char *Setting::type_name() const {
  return std::array{"int", "real", "string", "string"}[static_cast<std::size_t>(type)];
}

void Setting::set(Options &options, double value) const {
  check_settable(*this);
  if (type == choice) {
    refuse_choice(*this, join("the number ", value));
  }
  if (!(value >= least && value <= most) || (type == integer && value != std::floor(value))) {
    fail(INFGMRES_ERROR_OPTION, "the option ", name, " is a ", type == integer ? "whole " : "",
         "number from ", least, " to ", most, ", not ", value);
  }
  access.set(options, value);
}

void Setting::set(Options &options, std::string_view text) const {
  check_settable(*this);
  const std::string quoted = join("\"", text.substr(0, 64), "\"");
  if (type == choice) {
    const auto found = std::find(choices.begin(), choices.end(), text);
    if (found == choices.end()) {
      refuse_choice(*this, quoted);
    }
    access.set(options, static_cast<double>(found - choices.begin()));
    return;
  }
  if (text == "auto" && text == initial) {
    access.set(options, not_a_number);
    return;
  }
  text.remove_prefix(text.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, error] = platform::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    fail(INFGMRES_ERROR_OPTION, "the option ", name, " is a number, not ", quoted);
  }
  set(options, value);
}

Index Setting::get_integer(const Readings &readings) const {
  if (type != integer) {
    fail(INFGMRES_ERROR_OPTION, name, " is not an integer: read it with infgmres_solver_get_",
         type_name());
  }
  return static_cast<Index>(access.get(readings));
}

double Setting::get_real(const Readings &readings) const {
  if (type == choice || type == note) {
    fail(INFGMRES_ERROR_OPTION, name, " is not a number: read it with infgmres_solver_get_string");
  }
  return access.get(readings);
}

const char *Setting::get_string(const Readings &readings) const {
  if (type == note) {
    return readings.note;
  }
  if (type != choice) {
    fail(INFGMRES_ERROR_OPTION, name, " is not a string: read it with infgmres_solver_get_",
         type_name());
  }
  return choices[static_cast<std::size_t>(access.get(readings))];
}

std::span<const Setting> settings() { return all_settings; }

Index find_name(const char *kind, std::string_view name, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    fail(INFGMRES_ERROR_OPTION, "unknown ", kind, " \"", name.substr(0, 64), "\"; did you mean \"",
         nearest_spelling(name, names), "\"?");
  }
  return found - names.begin();
}

const Setting &find_setting(std::string_view name) {
  std::array<std::string_view, all_settings.size()> names;
  std::ranges::transform(all_settings, names.begin(), &Setting::name);
  return all_settings[find_name("option", name, names)];
}

Options default_options() {
  Options options{};
  for (const Setting &setting : all_settings) {
    if (setting.access.set != nullptr) {
      setting.set(options, setting.initial);
    }
  }
  return options;
}

double relaxation_epsilon(const Options &options, double fraction) {
  return std::isnan(options.relaxation_epsilon) ? fraction * options.tolerance
                                                : options.relaxation_epsilon;
}

} // namespace infgmres
