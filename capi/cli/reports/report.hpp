#pragma once

#include "arguments.hpp"
#include "mu_values.hpp"
#include "response.hpp"

#include <memory>
#include <numbers>

namespace cli {

// Takes the response a block at a time, in the order of the values of mu.
class Report {
public:
  virtual ~Report() = default;
  virtual void add(const Response &block) = 0;
  virtual void finish() = 0;
};

// What is known before the solve, so that a report can refuse early.
struct Job {
  const Arguments &arguments;
  const Formulas &formulas;
  const MuValues &mu;
  int64_t loads;
  int64_t outputs;
  std::vector<std::string> labels = {}; // of the outputs, or none
};

std::unique_ptr<Report> make_csv(const Job &job);
std::unique_ptr<Report> make_plot(const Job &job);
std::unique_ptr<Report> make_touchstone(const Job &job);

inline double degrees(Complex z) { return std::arg(z) / std::numbers::pi * 180; }

} // namespace cli
