#pragma once

#include "arguments.hpp"
#include "diagnostics.hpp"
#include "library.hpp"
#include "matrix_market/matrix.hpp"

#include <optional>
#include <span>

namespace cli {

// Writes the files that the arguments ask for and prints the CSV, each whether or not another
// fails.
void write_results(const Arguments &arguments, const Solution &solution,
                   std::optional<matrix_market::Matrix> output_vectors, std::span<const Complex> mu,
                   Diagnostics &diagnostics);

} // namespace cli
