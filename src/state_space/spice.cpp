// Each state is the voltage of a capacitor, and each entry of A, B, C and D a controlled source.
// These elements are in every SPICE.
#include "state_space/spice.hpp"

#include <array>
#include <charconv>
#include <set>

namespace infgmres {
namespace {

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_plain(char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; }

std::string lower_case(std::string text) {
  std::ranges::transform(text, text.begin(), [](char c) {
    return is_letter(c) ? static_cast<char>(c | ('a' - 'A')) : c;
  });
  return text;
}

// Anything else could end the name, or start a comment, a parameter or a command.
void check_name(const char *what, const std::string &name) {
  const auto fits = [](char c) { return is_plain(c) || c == '+' || c == '-'; };
  if (name.empty() || !is_plain(name[0]) || !std::ranges::all_of(name, fits)) {
    fail(INFGMRES_ERROR_ARGUMENT, what, " \"", name,
         "\" is no name in SPICE: use letters, digits and _, and after the first also + and -");
  }
}

std::string name_of_file(const std::string &path) {
  std::string name = path.substr(path.find_last_of("/\\") + 1);
  name = name.substr(0, name.rfind('.'));
  std::ranges::replace_if(
      name, [](char c) { return !is_plain(c); }, '_');
  return !name.empty() && is_letter(name[0]) ? name : "model" + name;
}

// With all its digits, whatever the locale.
std::string exactly(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

} // namespace

SpiceNames::SpiceNames(const std::string &path, std::string_view given_name,
                       std::string_view given_ports, Index count)
    : name(given_name.empty() ? name_of_file(path) : std::string(given_name)) {
  check_name("the subcircuit's name", name);
  for (Index j = 0; j < count && given_ports.empty(); ++j) {
    ports.push_back(join("p", j + 1));
  }
  for (std::string_view rest = given_ports; !rest.empty();) {
    const std::size_t length = std::min(rest.find(' '), rest.size());
    if (length > 0) {
      ports.emplace_back(rest.substr(0, length));
    }
    rest.remove_prefix(std::min(length + 1, rest.size()));
  }
  std::set<std::string> seen;
  for (const std::string &port : ports) {
    check_name("the port", port);
    if (lower_case(port) == "gnd" || port.find_first_not_of('0') == std::string::npos) {
      fail(INFGMRES_ERROR_ARGUMENT, "the port \"", port, "\" would be ground in SPICE");
    }
    if (!seen.insert(lower_case(port)).second) {
      fail(INFGMRES_ERROR_ARGUMENT, "the port \"", port, "\" comes twice: SPICE ignores case");
    }
  }
  if (std::ssize(ports) != count) {
    fail(INFGMRES_ERROR_ARGUMENT, "there are ", ports.size(), " names for ", count, " ports");
  }
}

std::string subcircuit(const StateSpace &model, const SpiceNames &names) {
  // No port starts with it, so that no inner node is a port.
  std::string inner = "n_";
  while (std::ranges::any_of(
      names.ports, [&](const std::string &port) { return lower_case(port).starts_with(inner); })) {
    inner += '_';
  }
  std::string text = join(
      "* A model by infgmres, for s from ", model.lowest, " to ", model.highest, " rad/s, with ",
      model.a.rows(), " states and a relative error of ", model.error, ".\n* It is ",
      model.passive  ? "passive"
      : model.stable ? "stable"
                     : "unstable",
      ". Currents flow into the ports, and voltages are above node 0.\n.subckt ", names.name);
  for (std::size_t j = 0; j < names.ports.size(); ++j) {
    text += join(j > 0 && j % 8 == 0 ? "\n+ " : " ", names.ports[j]);
  }
  text += '\n';

  // A state is scaled so that it has the impedance of 1 ohm at its pole.
  const Index n = model.a.rows();
  std::vector<double> roots(n);
  for (Index k = 0; k < n; ++k) {
    const double rate = euclidean_norm(model.a.column(k));
    roots[k] = std::sqrt(rate > 0 ? rate : model.highest);
  }
  const auto state = [&](Index k) { return join(inner, "x", k + 1); };
  const auto feed = [&](const std::string &node, Index k, double gain) {
    if (gain != 0) {
      text += join("G", node, "_", k + 1, " 0 ", node, " ", state(k), " 0 ", exactly(gain), "\n");
    }
  };
  const auto drive = [&](const std::string &node, Index j, double gain) {
    if (gain != 0) {
      text += join("F", node, "_", j + 1, " 0 ", node, " V", j + 1, " ", exactly(gain), "\n");
    }
  };
  const Index ports = std::ssize(names.ports);
  for (Index i = 0; i < ports; ++i) {
    const std::string sum = join(inner, "y", i + 1);
    text += join("V", i + 1, " ", names.ports[i], " ", inner, "u", i + 1, " 0\nE", i + 1, " ",
                 inner, "u", i + 1, " 0 ", sum, " 0 1\nR", sum, " ", sum, " 0 1\n");
    for (Index k = 0; k < n; ++k) {
      feed(sum, k, model.c(i, k).real() / roots[k]);
    }
    for (Index j = 0; j < ports; ++j) {
      drive(sum, j, model.d(i, j).real());
    }
  }
  for (Index k = 0; k < n; ++k) {
    const double capacity = 1 / (roots[k] * roots[k]);
    text += join("C", state(k), " ", state(k), " 0 ", exactly(capacity), "\n");
    for (Index l = 0; l < n; ++l) {
      const double gain = capacity * model.a(k, l).real();
      if (l == k && gain < 0) {
        text += join("R", state(k), " ", state(k), " 0 ", exactly(-1 / gain), "\n");
      } else {
        feed(state(k), l, gain);
      }
    }
    for (Index j = 0; j < ports; ++j) {
      drive(state(k), j, model.b(k, j).real() / roots[k]);
    }
  }
  return text + ".ends " + names.name + "\n";
}

} // namespace infgmres
