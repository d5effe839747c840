#include "common/command_line.hpp"

#include "library.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>

namespace bench {
namespace {

double number(const std::string &flag, const std::string &text, double least, double most) {
  char *end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (*end != '\0' || !(value >= least && value <= most)) {
    cli::fail(flag, " takes a number from ", least, " to ", most, ", not \"", text, "\"");
  }
  return value;
}

int count(const std::string &flag, const std::string &text) {
  const double value = number(flag, text, 1, 1000);
  if (value != std::floor(value)) {
    cli::fail(flag, " takes a whole number, not \"", text, "\"");
  }
  return static_cast<int>(value);
}

void print_help(const Command &command) {
  std::printf("%s\n\nUsage: %s [OPTION...] [NAME...]\n\nWithout a name, all of these run:\n",
              command.purpose, command.name);
  for (const Part &part : command.parts) {
    std::printf("  %-12s %s\n", part.name, part.help);
  }
  std::printf("\nOptions:\n  --output DIR     where the files go (%s_results)\n", command.name);
  std::puts("  --threads N      for every solver (2)");
  if (command.scaled) {
    std::puts("  --scale X        multiplies the unknowns of the Helmholtz problems (1)");
  }
  if (command.timed) {
    std::puts("  --repeats N      a short timing is the best of so many (3)");
  }
  for (const Flag &flag : command.flags) {
    std::printf("  %-16s %s\n", cli::join(flag.name, " ", flag.value).c_str(), flag.help);
  }
}

} // namespace

std::int64_t Settings::scaled(std::int64_t n) const {
  return std::max<std::int64_t>(std::llround(scale * static_cast<double>(n)), 100);
}

std::vector<std::size_t> Command::parse(std::span<char *const> arguments,
                                        Settings &settings) const {
  settings.output = cli::join(name, "_results");
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string word = arguments[i];
    const auto value = [&]() -> std::string {
      if (++i == arguments.size()) {
        cli::fail(word, " needs a value");
      }
      return arguments[i];
    };
    const auto part = std::ranges::find(parts, word, &Part::name);
    const auto flag = std::ranges::find(flags, word, &Flag::name);
    if (part != parts.end()) {
      chosen.push_back(part - parts.begin());
    } else if (flag != flags.end() && std::holds_alternative<int *>(flag->place)) {
      *std::get<int *>(flag->place) = count(word, value());
    } else if (flag != flags.end()) {
      *std::get<std::string *>(flag->place) = value();
    } else if (word == "--output") {
      settings.output = value();
    } else if (word == "--scale" && scaled) {
      settings.scale = number(word, value(), 1e-4, 100);
    } else if (word == "--threads") {
      settings.threads = count(word, value());
    } else if (word == "--repeats" && timed) {
      settings.repeats = count(word, value());
    } else if (word == "--help") {
      print_help(*this);
      return {};
    } else {
      cli::fail("\"", word, "\" is no name or option; see --help");
    }
  }
  if (chosen.empty()) {
    chosen.resize(parts.size());
    std::iota(chosen.begin(), chosen.end(), 0);
  }
  std::filesystem::create_directories(settings.output);
  return chosen;
}

} // namespace bench
