#pragma once

#include "inner/direct/direct_solver.hpp"
#include "inner/direct/ldlt/assembly_tree.hpp"

namespace infgmres::ldlt {

// What the factorization of a matrix with that many entries costs. It has two sides if it is L D U.
// The constants are fitted to the times that bench_factor prints.
inline FactorCost cost_of(const Counts &counts, double matrix_entries, bool complex,
                          Index side_count = 1) {
  const auto parts = static_cast<double>(width(complex)), sides = static_cast<double>(side_count);
  FactorCost cost;
  cost.factor_flops = 2 * sides * counts.multiply_adds * parts * parts;
  cost.solve_flops = 4 * counts.entries * parts * parts;
  // A column is padded by one cache line on average.
  const double side_bytes = 8 * parts * (counts.entries + 4 * counts.rows) + 84 * counts.rows +
                            4 * counts.border_rows + 100 * counts.fronts;
  cost.bytes = sides * side_bytes;
  cost.solve_time = 2 * side_bytes / 10e9 + 6e-8 * counts.fronts;
  cost.column_time =
      cost.solve_flops / 40e9 + parts * (6e-9 * counts.rows + 0.5e-9 * counts.border_rows);
  cost.factor_time =
      cost.factor_flops / 36e9 + cost.solve_time +
      sides * (parts * 1.5e-9 * (counts.entries + counts.border_entries) +
               parts * 5e-9 * matrix_entries + 1.5e-7 * counts.rows + 3e-7 * counts.fronts);
  return cost;
}

} // namespace infgmres::ldlt
