#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

enum class Command { help, version, options, info, sweep, eval, join };

struct Flag {
  enum class Use { sweep, sweep_and_eval, eval, options };
  enum class Topic { everyday, formulas, values, results, files, solver };

  std::string_view name;
  std::string_view value; // empty for a switch
  Use use;
  Topic topic;
  bool repeats;
  std::string_view help;
};

// The table behind both the parser and the help.
std::span<const Flag> flags();

struct Argument {
  std::string_view flag; // its name in the table
  std::string typed;     // which may be another name
  std::string value;

  // As it was typed, for messages.
  [[nodiscard]] std::string text() const;
};

struct Arguments {
  Command command = Command::help;
  std::string solution_file; // of eval and info, and the first of join
  std::vector<std::string> more_solution_files;
  std::vector<Argument> given; // in the order of the command line

  [[nodiscard]] const Argument *find(std::string_view flag) const;
  [[nodiscard]] bool has(std::string_view flag) const { return find(flag) != nullptr; }
  [[nodiscard]] std::vector<Argument> all(std::string_view flag) const;
};

// The words after the program's name.
Arguments parse_arguments(std::span<const std::string_view> words);

} // namespace cli
