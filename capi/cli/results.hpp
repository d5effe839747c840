#pragma once

#include "diagnostics.hpp"
#include "matrix_market/matrix.hpp"
#include "reports/report.hpp"

#include <optional>

namespace cli {

// The CSV and the files that the arguments ask for.
class Results {
public:
  // Refuses what could not be written, before the solve.
  Results(const Job &job, Diagnostics &diagnostics);

  // Writes each result whether or not another fails. Output vectors, if any, are yet to be applied.
  void write(const Solution &solution, std::optional<matrix_market::Matrix> output_vectors);

private:
  void save(std::string_view flag, const Solution &solution);
  void report(const Solution &solution);
  void report_values(const Solution &solution, std::span<const Complex> mu);
  void distribute(const Response &block);

  Job job_;
  Diagnostics &diagnostics_;
  std::vector<std::unique_ptr<Report>> reports_;
  std::vector<Complex> adapted_mu_;
};

} // namespace cli
