#pragma once

#include "solution/solution.hpp"

// Solutions from others, which have no spans that were put off.
namespace infgmres {

// A hash that the parts of one distributed solution share, and that saving does not change.
std::uint64_t run_id(const Solution &solution);

// That solution with those rows, which are taken from the parts of it that are given.
Solution with_rows(std::span<const Solution> parts, const Distribution &rows);

// As infgmres_solution_join.
Solution join_solutions(std::vector<Solution> all);

} // namespace infgmres
