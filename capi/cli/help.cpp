#include "help.hpp"

#include "arguments.hpp"
#include "library.hpp"

#include <algorithm>
#include <array>
#include <sstream>

namespace cli {
namespace {

constexpr std::string_view usage =
    R"(Solves A(mu) x = b for many mu, with A(mu) = sum_k f_k(mu) C_k.

Usage:
  infgmres sweep --term FILE:EXPR ... --rhs FILE --mu LO:HI:COUNT [FLAG ...]
  infgmres eval SAVED_FILE --mu LO:HI:COUNT [FLAG ...]
  infgmres info SAVED_FILE
  infgmres join SAVED_FILE ... --save FILE
  infgmres options | --help | --version

Example: a structure with 2% loss, driven at row 12, from 1 to 800 Hz.
  infgmres sweep --term K.mtx:1+0.02i --term 'M.mtx:-(2*pi*mu)^2' --rhs-at 12 \
    --output-at 12,40 --mu 1:800:400 --plot response.png > response.csv

Files may be Matrix Market, Abaqus, CalculiX, Harwell-Boeing, Nastran DMIG or
OUTPUT4, MAT, NumPy, PETSc, triplets or CSV, also under gzip. FILE/NAME picks
a variable or a column. Standard output is CSV: mu_re,mu_im,residual,norm and
then out1_re,out1_im,... Several loads get a line each, numbered by "column".
The exit code is 0 on success, 1 with a warning and 2 on an error.
)";

// The rest serve the study of the method.
constexpr std::array<std::string_view, 7> everyday_options{
    "tolerance", "error_tolerance", "output_floor", "direct", "max_steps", "max_memory", "threads"};

std::vector<OptionEntry> entries(bool settable) {
  std::vector<OptionEntry> found;
  for (int64_t index = 0; index < infgmres_option_count(); ++index) {
    OptionEntry entry;
    check(infgmres_option_describe(index, &entry.name, &entry.type, &entry.initial, &entry.help));
    if (settable == (entry.initial[0] != '\0')) {
      found.push_back(entry);
    }
  }
  return found;
}

// A label, and its explanation wrapped in a column beside it.
std::string labelled(const std::string &label, std::string_view explanation) {
  constexpr std::size_t indent = 27;
  constexpr std::size_t width = 80;
  std::string text;
  std::string line = join("  ", label);
  std::istringstream words{std::string(explanation)};
  bool first = true;
  for (std::string word; words >> word; first = false) {
    if (first ? line.size() >= indent : line.size() + 1 + word.size() > width) {
      text += join(line, "\n");
      line.clear();
    }
    line.resize(std::max(line.size(), indent), ' ');
    line += join(" ", word);
  }
  return join(text, line, "\n");
}

std::string flag_section(std::string_view title, Flag::Topic topic) {
  std::string text = join("\n", title, ":\n");
  for (const Flag &flag : flags()) {
    if (flag.topic == topic) {
      text += labelled(join(flag.name, " ", flag.value),
                       join(flag.help, flag.repeats ? " Can be repeated." : ""));
    }
  }
  return text;
}

std::string option_section(std::string_view title, bool everyday) {
  std::string text = join(title, " for --set, with their defaults:\n");
  for (const OptionEntry &option : entries(true)) {
    if ((std::ranges::count(everyday_options, option.name) > 0) == everyday) {
      text += labelled(join(option.name, "=", option.initial), option.help);
    }
  }
  return text;
}

std::string table_cell(std::string_view text) {
  std::string cell;
  for (const char c : text) {
    if (c == '|' || c == '*') {
      cell += '\\';
    }
    cell += c;
  }
  return cell;
}

} // namespace

std::vector<OptionEntry> counters() { return entries(false); }

std::string help_text() {
  using enum Flag::Topic;
  return join(usage, flag_section("Everyday flags", everyday),
              flag_section("Constants and tables", formulas),
              flag_section("More on the values of mu", values), flag_section("Results", results),
              flag_section("Exported matrices", files), flag_section("The solver", solver), "\n",
              options_text());
}

std::string options_text() {
  std::string text = join(option_section("Everyday options", true), "\n",
                          option_section("Research options", false), "\nCounters:\n");
  for (const OptionEntry &counter : counters()) {
    text += labelled(counter.name, counter.help);
  }
  return text;
}

std::string options_markdown() {
  std::string text = "| Option | Type | Default | Meaning |\n|---|---|---|---|\n";
  for (const OptionEntry &option : entries(true)) {
    text += join("| `", option.name, "` | ", option.type, " | `", option.initial, "` | ",
                 table_cell(option.help), " |\n");
  }
  text += "\n| Counter | Type | Meaning |\n|---|---|---|\n";
  for (const OptionEntry &counter : counters()) {
    text +=
        join("| `", counter.name, "` | ", counter.type, " | ", table_cell(counter.help), " |\n");
  }
  return text;
}

} // namespace cli
