// METIS and the symbolic analysis, through CHOLMOD. Both read the lower triangle alone.
#pragma once

#include "common/assembler.hpp"

namespace bench {

// order[k] is the row that is eliminated k-th.
std::vector<int> metis_order(const Assembler &matrix);

double cholesky_flops(const Assembler &matrix, std::vector<int> order);

} // namespace bench
