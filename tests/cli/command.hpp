#pragma once

#include "matrix_market/error.hpp"
#include "scratch.hpp"

#include <sys/wait.h>

#include <complex>
#include <map>
#include <vector>

using Complex = std::complex<double>;
using matrix_market::join;

struct Csv {
  explicit Csv(const std::string &text) {
    std::istringstream input(text);
    std::getline(input, header);
    for (std::string line; std::getline(input, line);) {
      std::istringstream names(header);
      std::istringstream values(line);
      auto &row = rows.emplace_back();
      for (std::string name, value; getline(names, name, ',') && getline(values, value, ',');) {
        row[name] = std::strtod(value.c_str(), nullptr);
      }
    }
  }

  [[nodiscard]] double real(std::size_t row, const std::string &name) const {
    return rows.at(row).at(name);
  }
  [[nodiscard]] Complex complex(std::size_t row, const std::string &name) const {
    return {real(row, name + "_re"), real(row, name + "_im")};
  }

  std::string header;
  std::vector<std::map<std::string, double>> rows;
};

struct Outcome {
  int exit_code;
  std::string out;
  std::string err;

  // A value that --counters printed.
  [[nodiscard]] int counter(const std::string &name) const {
    return std::stoi(err.substr(join("\n", err).find(join("\n", name, "=")) + name.size() + 1));
  }
};

// Runs the real binary through the shell, in the test's folder unless the setup moves it.
class CommandRunner : public Scratch {
protected:
  [[nodiscard]] Outcome run(const std::string &arguments, const std::string &setup = "true") const {
    const std::string here = folder;
    const int status = std::system(join("cd '", here, "' && exec >stdout 2>stderr && ", setup,
                                        " && '" COMMAND_PATH "' ", arguments)
                                       .c_str());
    return {WEXITSTATUS(status), contents(folder / "stdout"), contents(folder / "stderr")};
  }

  Csv run_cleanly(const std::string &arguments) const {
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.exit_code, 0) << arguments;
    // It may say why targets went direct, and nothing else.
    const bool note = outcome.err.find(" solved for directly, because ") < outcome.err.find('\n');
    EXPECT_EQ(outcome.err.substr(note ? outcome.err.find('\n') + 1 : 0), "") << arguments;
    return Csv(outcome.out);
  }

  void expect_refused(const std::string &arguments, const std::string &cause) const {
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.exit_code, 2) << arguments;
    EXPECT_EQ(outcome.out, "") << arguments;
    EXPECT_CONTAINS(outcome.err, cause);
  }
};
