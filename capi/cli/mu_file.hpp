#pragma once

#include "formulas.hpp"

namespace cli {

// The values in FILE or FILE/NAME: one on each line, a row or column of a table, or a vector.
std::vector<Complex> read_mu_file(const std::string &source, const Formulas &formulas);

} // namespace cli
