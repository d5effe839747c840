#include "arguments.hpp"

#include "library.hpp"

#include <algorithm>
#include <array>
#include <iterator>

namespace cli {
namespace {

using Use = Flag::Use;

constexpr std::array flag_table{
    Flag{"--term", "FILE:EXPR", Use::sweep, true,
         "Add EXPR times the matrix in FILE to A(mu). EXPR is an expression in mu, such as "
         "'-mu^2' or '1i*sqrt(mu-4)'."},
    Flag{"--rhs", "FILE[:EXPR]", Use::sweep, true,
         "The right-hand side, one load a column. With EXPR, add EXPR times FILE to b(mu)."},
    Flag{"--tolerance", "T", Use::sweep, false, "The relative residual to reach at every mu."},
    Flag{"--interval", "", Use::sweep, false,
         "Reach it on the whole of each range LO to HI, also between the values."},
    Flag{"--set", "NAME=VALUE", Use::sweep, true, "Set a solver option."},
    Flag{"--counters", "", Use::sweep, false, "Print the solver's counters to standard error."},
    Flag{"--mu", "LO:HI:COUNT", Use::sweep_and_eval, true,
         "COUNT evenly spaced values from LO to HI, which may be complex. Or one value."},
    Flag{"--mu-log", "LO:HI:COUNT", Use::sweep_and_eval, true,
         "The same, spaced evenly in the logarithm."},
    Flag{"--mu-file", "FILE", Use::sweep_and_eval, true,
         "Values from a text file, one a line, or from a Matrix Market vector."},
    Flag{"--output", "FILE", Use::sweep_and_eval, false,
         "Read vectors c, one a column, and print c^T x for each, without conjugation."},
    Flag{"--solutions", "FILE", Use::sweep_and_eval, false,
         "Write x as a Matrix Market array, one column for each line of the CSV."},
    Flag{"--save", "FILE", Use::sweep, false, "Save the function x(mu), for eval."},
    Flag{"--save-outputs", "FILE", Use::sweep_and_eval, false,
         "Save only the outputs of --output as functions of mu, which is a small file."},
    Flag{"--markdown", "", Use::options, false, "Print the options as Markdown tables."},
};

bool belongs(const Flag &flag, Command command) {
  if (command == Command::options) {
    return flag.use == Use::options;
  }
  return flag.use == Use::sweep_and_eval || (flag.use == Use::sweep && command == Command::sweep);
}

Command parse_command(std::string_view word) {
  if (word == "sweep") {
    return Command::sweep;
  }
  if (word == "eval") {
    return Command::eval;
  }
  if (word != "options") {
    fail("unknown command '", word, "'; the commands are sweep, eval and options");
  }
  return Command::options;
}

const Flag *find_flag(std::string_view name) {
  const auto *flag = std::ranges::find(flag_table, name, &Flag::name);
  return flag == flag_table.end() ? nullptr : flag;
}

[[noreturn]] void refuse_flag(std::string_view name, Command command) {
  std::string known;
  for (const Flag &flag : flag_table) {
    if (belongs(flag, command)) {
      known.append(" ").append(flag.name);
    }
  }
  fail("this command has no flag '", name, "'; it takes", known, " (see infgmres --help)");
}

// Reads the flag at the front of the words, and returns how many words it took.
std::size_t take_flag(std::span<const std::string_view> words, Arguments &arguments) {
  const std::size_t equals = words[0].find('=');
  const std::string_view name = words[0].substr(0, equals);
  const Flag *flag = find_flag(name);
  if (flag == nullptr || !belongs(*flag, arguments.command)) {
    refuse_flag(name, arguments.command);
  }
  if (!flag->repeats && arguments.find(name) != nullptr) {
    fail(name, " is given twice");
  }
  const bool attached = equals != std::string_view::npos;
  if (flag->value.empty()) {
    if (attached) {
      fail(name, " takes no value");
    }
    arguments.given.push_back({flag->name, ""});
    return 1;
  }
  const bool follows = !attached && words.size() > 1 && find_flag(words[1]) == nullptr;
  const std::string_view value = attached ? words[0].substr(equals + 1) : (follows ? words[1] : "");
  if (value.empty()) {
    fail(name, " needs a value: ", flag->value);
  }
  arguments.given.push_back({flag->name, std::string(value)});
  return follows ? 2 : 1;
}

void check_complete(const Arguments &arguments) {
  if (arguments.command == Command::eval && arguments.solution_file.empty()) {
    fail("eval needs the file of a saved solution");
  }
  if (arguments.command == Command::sweep && arguments.find("--term") == nullptr) {
    fail("sweep needs at least one --term FILE:EXPR");
  }
  if (arguments.command == Command::sweep && arguments.find("--rhs") == nullptr) {
    fail("sweep needs --rhs FILE");
  }
  if (arguments.find("--save-outputs") != nullptr && arguments.find("--output") == nullptr) {
    fail("--save-outputs needs --output FILE, with the vectors that define the outputs");
  }
}

} // namespace

std::span<const Flag> flags() { return flag_table; }

std::string Argument::text() const { return join(flag, " ", value); }

const Argument *Arguments::find(std::string_view flag) const {
  const auto found = std::ranges::find(given, flag, &Argument::flag);
  return found == given.end() ? nullptr : &*found;
}

std::vector<Argument> Arguments::all(std::string_view flag) const {
  std::vector<Argument> found;
  std::ranges::copy_if(given, std::back_inserter(found),
                       [&](const Argument &argument) { return argument.flag == flag; });
  return found;
}

Arguments parse_arguments(std::span<const std::string_view> words) {
  if (words.empty()) {
    fail("no command; see infgmres --help");
  }
  Arguments arguments;
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  if (words[0] == "help" || has("--help") || has("-h")) {
    return arguments;
  }
  if (has("--version")) {
    arguments.command = Command::version;
    return arguments;
  }
  arguments.command = parse_command(words[0]);
  for (std::size_t next = 1; next < words.size();) {
    if (words[next].starts_with('-')) {
      next += take_flag(words.subspan(next), arguments);
    } else if (arguments.command == Command::eval && arguments.solution_file.empty()) {
      arguments.solution_file = words[next++];
    } else {
      fail("unexpected argument '", words[next], "'; put a value that has spaces in quotes");
    }
  }
  check_complete(arguments);
  return arguments;
}

} // namespace cli
