#pragma once

#include "arguments.hpp"
#include "library.hpp"
#include "matrix_market/matrix.hpp"

#include <optional>
#include <span>

namespace cli {

// The outputs c^T x of the command line. A solver is told of them, so that it meets the error
// tolerance in each. Without one, they are taken from the whole x.
class Outputs {
public:
  explicit Outputs(std::optional<matrix_market::Matrix> vectors)
      : count_(vectors ? vectors->columns : 0), vectors_(std::move(vectors)) {}
  // Those that a solution has.
  explicit Outputs(int64_t declared) : count_(declared) {}

  [[nodiscard]] int64_t count() const { return count_; }
  [[nodiscard]] bool undeclared() const { return vectors_.has_value(); }

  void declare(infgmres_solver *solver, std::span<const std::string> labels);

  // A solution whose rows are these outputs, or null if there are none.
  [[nodiscard]] Solution of(const Solution &solution) const;

private:
  int64_t count_;
  std::optional<matrix_market::Matrix> vectors_; // until they are declared
};

// The items of --output-at as they were typed, if those are all the outputs. Otherwise none.
std::vector<std::string> output_labels(const Arguments &arguments, int64_t count);
// Those of the outputs that the solution has.
std::vector<std::string> output_labels(const Solution &solution);

Solution select_rows(const Solution &solution, std::span<const int64_t> rows);

} // namespace cli
