#include "help.hpp"

#include "arguments.hpp"
#include "library.hpp"

#include <sstream>

namespace cli {
namespace {

constexpr std::string_view usage =
    R"(Solves A(mu) x = b for many mu, with A(mu) = sum_k f_k(mu) C_k.

Usage:
  infgmres sweep --term FILE:EXPR ... --rhs FILE --mu LO:HI:COUNT [FLAG ...]
  infgmres eval SAVED_FILE --mu LO:HI:COUNT [FLAG ...]
  infgmres options [--markdown]
  infgmres --help | --version

Example:
  infgmres sweep --term K.mtx:1 --term 'M.mtx:-mu^2' --rhs b.mtx --mu 1:80:400

Matrices and vectors are Matrix Market files. Standard output is CSV with the
header mu_re,mu_im,residual,norm and then out1_re,out1_im,... for --output.
Several loads get a line each, numbered in a field "column" after mu_im.
The exit code is 0 on success, 1 with a warning and 2 on an error.
)";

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

std::string flag_section(std::string_view title, Flag::Use use) {
  std::string text = join("\n", title, ":\n");
  for (const Flag &flag : flags()) {
    if (flag.use == use) {
      text += labelled(join(flag.name, " ", flag.value),
                       join(flag.help, flag.repeats ? " Can be repeated." : ""));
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
  return join(usage, flag_section("Flags of sweep", Flag::Use::sweep),
              flag_section("Flags of sweep and eval", Flag::Use::sweep_and_eval),
              flag_section("Flags of options", Flag::Use::options), "\n", options_text());
}

std::string options_text() {
  std::string text = "Solver options for --set, with their defaults:\n";
  for (const OptionEntry &option : entries(true)) {
    text += labelled(join(option.name, "=", option.initial), option.help);
  }
  text += "\nCounters:\n";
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
