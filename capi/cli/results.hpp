#pragma once

#include "diagnostics.hpp"
#include "modes.hpp"
#include "outputs.hpp"
#include "reports/report.hpp"
#include "spice.hpp"

namespace cli {

// The CSV and the files that the arguments ask for.
class Results {
public:
  // Refuses what could not be written, before the solve.
  Results(const Job &job, std::vector<matrix_market::Matrix> forms, Diagnostics &diagnostics);

  // Writes each result whether or not another fails. A subcircuit needs the whole band.
  void write(const Solution &solution, const Outputs &outputs, bool whole_band = true);

private:
  struct OutputError {
    double error = 0;
    int64_t output = 0;
    Complex mu;
  };

  void write_file(const std::function<void()> &step);
  [[nodiscard]] std::vector<Quadratic> prepare_forms(const Solution &solution);
  void save(std::string_view flag, const Solution &solution);
  void report(const Evaluator &evaluator);
  void report_values(const Evaluator &evaluator, std::span<const Complex> mu);
  void distribute(const Response &block);
  void record_errors(const Response &block);
  void review_errors(const Solution &solution, const Outputs &outputs);

  Job job_;
  Diagnostics &diagnostics_;
  ModeFiles modes_;
  SpiceFile spice_;
  std::vector<matrix_market::Matrix> forms_;
  std::vector<std::unique_ptr<Report>> reports_;
  std::vector<Complex> adapted_mu_;
  OutputError worst_;
  bool lacks_estimate_ = false;
};

} // namespace cli
