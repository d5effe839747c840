// The files that the command line names.
#pragma once

#include "arguments.hpp"
#include "library.hpp"
#include "matrix_market/matrix.hpp"

#include <optional>

namespace cli {

// Fails before any work is done if a result could not be written, or would replace an input or
// another result.
void check_destinations(const Arguments &arguments);

// From --term and --rhs.
Problem read_problem(const Arguments &arguments);

// From --output, as columns of that many rows.
std::optional<matrix_market::Matrix> read_output_vectors(const Arguments &arguments, int64_t rows);

} // namespace cli
