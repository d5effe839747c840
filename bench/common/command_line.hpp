#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace bench {

struct Settings {
  std::filesystem::path output;
  double scale = 1;
  int threads = 2;
  int repeats = 3;
  std::string baseline; // the path of another build of the library

  [[nodiscard]] std::int64_t scaled(std::int64_t n) const;
};

struct Part {
  const char *name;
  const char *help;
};

// An option of one command alone, and where its text or whole number goes.
struct Flag {
  const char *name;
  const char *value;
  const char *help;
  std::variant<std::string *, int *> place;
};

// A command that runs some or all of its named parts.
struct Command {
  const char *name;
  const char *purpose;
  std::vector<Part> parts;
  bool timed; // takes --repeats
  std::vector<Flag> flags = {};
  bool scaled = true; // takes --scale

  // Fills in the settings, makes the output folder, and returns the places of the chosen parts.
  // After --help there are none.
  std::vector<std::size_t> parse(std::span<char *const> arguments, Settings &settings) const;
};

} // namespace bench
