#pragma once

#include "diagnostics.hpp"
#include "library.hpp"

#include <functional>
#include <span>
#include <vector>

namespace cli {

// What is reported at some values of mu. Each pair of a value and a load is a line.
struct Response {
  int64_t loads = 0;
  int64_t outputs = 0;
  std::vector<std::string> parameters; // in a table of designs
  std::vector<double> design;
  std::vector<Complex> mu;
  std::vector<double> residuals; // for each line
  std::vector<double> norms;
  std::vector<Complex> values; // outputs for each line
  std::vector<double> errors;  // estimated, of x and of each output, if they were asked for
  std::vector<double> output_errors;

  // Of each quadratic form, for each line.
  struct Form {
    std::vector<Complex> values;
    std::vector<double> errors;
  };
  std::vector<Form> forms;

  [[nodiscard]] int64_t count() const { return std::ssize(mu); }
  [[nodiscard]] int64_t line(int64_t k, int64_t load) const { return k * loads + load; }
  [[nodiscard]] int64_t place(int64_t k, int64_t load, int64_t output) const {
    return line(k, load) * outputs + output;
  }

  // Appends what the other has at its value k.
  void append(const Response &other, int64_t k);
};

// A solution has outputs if its rows are such.
int64_t output_count(const Solution &solution);

struct Evaluator {
  const Solution &solution;
  bool with_errors;
  Diagnostics &diagnostics;
  std::span<const Quadratic> forms;

  [[nodiscard]] Response at(std::span<const Complex> mu) const;
};

// Calls body on runs of mu that are long enough for matrix products and small enough to hold.
void for_blocks(std::span<const Complex> mu, int64_t numbers_per_mu,
                const std::function<void(std::span<const Complex>)> &body);

} // namespace cli
