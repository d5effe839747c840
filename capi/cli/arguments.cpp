#include "arguments.hpp"

#include "library.hpp"

#include <algorithm>
#include <array>
#include <iterator>

namespace cli {
namespace {

using Use = Flag::Use;
using enum Flag::Topic;
constexpr Use both = Use::sweep_and_eval;

constexpr std::array flag_table{
    Flag{"--term", "FILE:EXPR", Use::sweep, everyday, true,
         "Add EXPR times the matrix in FILE to A(mu). EXPR is an expression in mu, such as "
         "'-mu^2' or '1i*sqrt(mu-4)'. The FILE 'identity' needs no file."},
    Flag{"--rhs", "FILE[:EXPR]", Use::sweep, everyday, true,
         "The right-hand side, one load a column. With EXPR, add EXPR times FILE to b(mu)."},
    Flag{"--rhs-at", "ROWS[:EXPR]", Use::sweep, everyday, true,
         "The same with no file: a unit load at each of ROWS, such as 12 or 12,15. Node 7 in "
         "direction 3 is 7.3 or 7.z."},
    Flag{"--mu", "LO:HI:COUNT", both, everyday, true,
         "COUNT evenly spaced values from LO to HI, which may be complex. Or values: 1,2,5."},
    Flag{"--output-at", "ROWS", both, everyday, true, "Print these entries of x."},
    Flag{"--output-vectors", "FILE", both, everyday, false,
         "Read vectors c, one a column or one a row, and print c^T x for each, without "
         "conjugation. Its other name is --output."},
    Flag{"--plot", "FILE", both, everyday, false, "Draw the response in a .svg or .png file."},
    Flag{"--error-tolerance", "E", Use::sweep, everyday, false,
         "The relative error to reach in x and in each output: 1e-3 for three digits."},
    Flag{"--tolerance", "T", Use::sweep, everyday, false,
         "The relative residual to reach at every mu."},

    Flag{"--define", "NAME=VALUE", Use::sweep, formulas, true,
         "Name a constant for the expressions, such as eta=0.02."},
    Flag{"--parameter", "NAME=LO:HI", Use::sweep, formulas, true,
         "Name a constant of the coefficients that varies in a range. One solve then serves all "
         "designs, and --save keeps them all."},
    Flag{"--design", "NAME=VALUE,...", both, formulas, false,
         "The value of each parameter, for which the results are wanted."},
    Flag{"--designs", "FILE", both, formulas, false,
         "Print the response for each line of a table, whose first line names the parameters."},
    Flag{"--table", "NAME=FILE", Use::sweep, formulas, true,
         "Name a function, used as NAME(mu). FILE has a column of arguments, and one of values or "
         "two for their real and imaginary parts."},
    Flag{"--interpolation", "NAME=KIND", Use::sweep, formulas, true,
         "Between the rows of that table: linear, which is the default, loglog or pchip."},
    Flag{"--hold-ends", "NAME", Use::sweep, formulas, true,
         "Outside that table, use its first or last value."},

    Flag{"--mu-log", "LO:HI:COUNT", both, values, true,
         "Like --mu, spaced evenly in the logarithm."},
    Flag{"--mu-file", "FILE", both, values, true,
         "Values from a list, a column of a spreadsheet (FILE/TITLE), or a vector."},
    Flag{"--interval", "", Use::sweep, values, false,
         "Be accurate on the whole of each range LO to HI, also between the values."},
    Flag{"--adaptive", "", both, values, false,
         "Add values to each range until its peaks are resolved. Implies --interval."},

    Flag{"--magnitude", "", both, results, false, "Add a column with each output's magnitude."},
    Flag{"--db", "", both, results, false, "Add one with 20 log10 of the magnitude."},
    Flag{"--phase", "", both, results, false, "Add one with the phase in degrees."},
    Flag{"--errors", "", both, results, false,
         "Add columns with the estimated relative errors of x and of each output."},
    Flag{"--wide", "", both, results, false, "Print one line for each mu, with all the loads."},
    Flag{"--quadratic", "FILE", both, results, true,
         "Print x^H Q x for the square matrix Q in FILE, such as an energy or a mean square."},
    Flag{"--touchstone", "FILE", both, results, false,
         "Write the S-parameters of N ports, each a load and an output, to a .sNp file."},
    Flag{"--ports", "KIND", both, results, false,
         "For --touchstone: whether the outputs are an impedance or an admittance matrix."},
    Flag{"--reference", "OHMS", both, results, false,
         "For --touchstone: the reference impedance. The default is 50."},
    Flag{"--hertz", "EXPR", both, results, false,
         "For --touchstone and --spice: the frequency in hertz, such as 'mu/(2*pi)'. The default "
         "is mu."},
    Flag{"--spice", "FILE", both, results, false,
         "Write a SPICE subcircuit of N ports. Each has a load, which is the current into it, and "
         "an output, which is its voltage."},
    Flag{"--port-names", "NAMES", both, results, false,
         "For --spice: a list such as in,out. The default is p1,p2,..."},
    Flag{"--modes", "FILE", both, results, false,
         "Write the resonances in and near the band as CSV, with frequency, damping ratio and Q. "
         "With it, eval needs no values of mu."},
    Flag{"--mode-shapes", "FILE", both, results, false,
         "With --modes: write their shapes as a Matrix Market array."},
    Flag{"--mode-tolerance", "T", both, results, false,
         "With --modes: the largest residual of a mode. The default is 1e-4."},
    Flag{"--s-per-mu", "VALUE", both, results, false,
         "With --modes: the time factor is exp(VALUE mu t), as with 1i or -2i*pi. The default is "
         "to infer it."},
    Flag{"--declared", "", Use::eval, results, false,
         "For eval: print and plot the outputs of the sweep that saved the file."},
    Flag{"--solutions", "FILE", both, results, false,
         "Write x as a Matrix Market array, one column for each mu and load."},
    Flag{"--save", "FILE", Use::sweep, results, false, "Save the function x(mu), for eval."},
    Flag{"--save-outputs", "FILE", both, results, false,
         "Save only the outputs as functions of mu, which is a small file."},

    Flag{"--mirror", "FILE", both, files, true,
         "The term in FILE is symmetric, and the file holds half of it."},
    Flag{"--no-mirror", "FILE", both, files, true, "The term in FILE is as it stands."},
    Flag{"--dofs", "FILE", both, files, false,
         "Read the node and direction of each row, as from a .dof or .mapping file."},
    Flag{"--save-dofs", "FILE", Use::sweep, files, false, "Write them."},

    Flag{"--set", "NAME=VALUE", Use::sweep, solver, true, "Set a solver option."},
    Flag{"--checkpoint", "FILE", Use::sweep, solver, false,
         "Save the finished values there as the run goes, and at SIGTERM or Ctrl-C. The same "
         "command goes on from them."},
    Flag{"--counters", "", Use::sweep, solver, false,
         "Print the solver's counters to standard error."},
    Flag{"--markdown", "", Use::options, solver, false,
         "For the command options: print them as Markdown tables."},
};

bool belongs(const Flag &flag, Command command) {
  if (command == Command::options) {
    return flag.use == Use::options;
  }
  if (command == Command::join) {
    return flag.name == "--save";
  }
  return command != Command::info &&
         (flag.use == both || flag.use == (command == Command::sweep ? Use::sweep : Use::eval));
}

Command parse_command(std::string_view word) {
  if (word == "sweep") {
    return Command::sweep;
  }
  if (word == "eval") {
    return Command::eval;
  }
  if (word == "info") {
    return Command::info;
  }
  if (word == "join") {
    return Command::join;
  }
  if (word != "options") {
    fail("unknown command '", word, "'; the commands are sweep, eval, info, join and options");
  }
  return Command::options;
}

const Flag *find_flag(std::string_view name) {
  const auto *flag =
      std::ranges::find(flag_table, name == "--output" ? "--output-vectors" : name, &Flag::name);
  return flag == flag_table.end() ? nullptr : flag;
}

[[noreturn]] void refuse_flag(std::string_view name, Command command) {
  std::string known;
  for (const Flag &flag : flag_table) {
    if (belongs(flag, command) && flag.name.substr(0, 4) == name.substr(0, 4)) {
      known.append(" ").append(flag.name);
    }
  }
  fail("this command has no flag '", name, "'", known.empty() ? "" : ", but it has", known,
       "; see infgmres --help");
}

// Reads the flag at the front of the words, and returns how many words it took.
std::size_t take_flag(std::span<const std::string_view> words, Arguments &arguments) {
  const std::size_t equals = words[0].find('=');
  const std::string_view name = words[0].substr(0, equals);
  const Flag *flag = find_flag(name);
  if (flag == nullptr || !belongs(*flag, arguments.command)) {
    refuse_flag(name, arguments.command);
  }
  if (!flag->repeats && arguments.has(flag->name)) {
    fail(name, " is given twice");
  }
  const bool attached = equals != std::string_view::npos;
  if (flag->value.empty()) {
    if (attached) {
      fail(name, " takes no value");
    }
    arguments.given.push_back({flag->name, std::string(name), ""});
    return 1;
  }
  const bool follows = !attached && words.size() > 1 && find_flag(words[1]) == nullptr;
  const std::string_view value = attached ? words[0].substr(equals + 1) : (follows ? words[1] : "");
  if (value.empty()) {
    fail(name, " needs a value: ", flag->value);
  }
  arguments.given.push_back({flag->name, std::string(name), std::string(value)});
  return follows ? 2 : 1;
}

bool lacks_solution_file(const Arguments &arguments) {
  return (arguments.command == Command::eval || arguments.command == Command::info ||
          arguments.command == Command::join) &&
         arguments.solution_file.empty();
}

void check_complete(const Arguments &arguments) {
  if (lacks_solution_file(arguments)) {
    fail("this command needs the file of a saved solution");
  }
  if (arguments.command == Command::join && !arguments.has("--save")) {
    fail("join needs --save FILE");
  }
  if (arguments.has("--declared") &&
      (arguments.has("--output-at") || arguments.has("--output-vectors"))) {
    fail("give --declared or other outputs, not both");
  }
  if (arguments.command == Command::sweep && !arguments.has("--term")) {
    fail("sweep needs at least one --term FILE:EXPR");
  }
  if (arguments.command == Command::sweep && !arguments.has("--rhs") &&
      !arguments.has("--rhs-at")) {
    fail("sweep needs --rhs FILE or --rhs-at ROW");
  }
  if (arguments.has("--save-outputs") && !arguments.has("--output-vectors") &&
      !arguments.has("--output-at") && !arguments.has("--declared")) {
    fail("--save-outputs needs --output-vectors FILE or --output-at ROWS");
  }
  for (const char *flag : {"--mode-shapes", "--mode-tolerance", "--s-per-mu"}) {
    if (arguments.has(flag) && !arguments.has("--modes")) {
      fail(flag, " needs --modes FILE");
    }
  }
  for (const char *flag : {"--ports", "--hertz"}) {
    if (arguments.has(flag) && !arguments.has("--touchstone") && !arguments.has("--spice")) {
      fail(flag, " needs --touchstone FILE or --spice FILE");
    }
  }
  if (arguments.has("--reference") && !arguments.has("--touchstone")) {
    fail("--reference needs --touchstone FILE");
  }
  if (arguments.has("--port-names") && !arguments.has("--spice")) {
    fail("--port-names needs --spice FILE");
  }
}

} // namespace

std::span<const Flag> flags() { return flag_table; }

std::string Argument::text() const { return join(typed, " ", value); }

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
    } else if (lacks_solution_file(arguments)) {
      arguments.solution_file = words[next++];
    } else if (arguments.command == Command::join) {
      arguments.more_solution_files.emplace_back(words[next++]);
    } else {
      fail("unexpected argument '", words[next], "'; put a value that has spaces in quotes");
    }
  }
  check_complete(arguments);
  return arguments;
}

} // namespace cli
