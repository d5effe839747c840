// The terms, loads and outputs that the command line names.
#pragma once

#include "arguments.hpp"
#include "formats/numbering.hpp"
#include "formulas.hpp"
#include "library.hpp"

#include <optional>

namespace cli {

using formats::Numbering;

// SOURCE:EXPR. Only a right-hand side may lack the expression.
struct Term {
  std::string source;
  std::optional<std::string> coefficient;
};

Term split_term(const Argument &argument);

struct Model {
  Problem problem;
  Numbering numbering;
  int64_t loads = 0;
};

// From --term, --rhs and --rhs-at. Only their coefficients know the names of the parameters.
Model read_model(const Arguments &arguments, const Formulas &formulas,
                 std::span<const std::string> parameters);

// From --quadratic.
std::vector<formats::Matrix> read_quadratics(const Arguments &arguments,
                                             const Numbering &numbering);

// From --output-vectors and --output-at, as columns in the order given.
std::optional<formats::Matrix> read_outputs(const Arguments &arguments, Numbering &numbering);

} // namespace cli
