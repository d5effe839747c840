#pragma once

#include "common/workload.hpp"

namespace bench {

// A(mu) in compressed rows with 32-bit indices, as a program with a direct solver would form it.
class Assembler {
public:
  // The workload outlives it.
  explicit Assembler(const Workload &workload, bool lower_triangle = false);

  [[nodiscard]] const std::vector<int> &offsets() const { return offsets_; }
  [[nodiscard]] const std::vector<int> &columns() const { return columns_; }

  // Complex exactly if the workload is. Several threads may call it at once.
  void fill(double mu, std::vector<double> &values) const;

private:
  const Workload &workload_;
  ResidualCheck formulas_;
  std::vector<int> offsets_{0};
  std::vector<int> columns_;
  std::vector<std::vector<int>> places_; // of each term's entries; -1 above a lower triangle
};

// The loads, complex exactly if the workload is.
std::vector<double> right_hand_sides(const Workload &workload);

} // namespace bench
