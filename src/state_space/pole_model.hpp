#pragma once

#include "state_space/response.hpp"

namespace infgmres {

// A state with z' = s z + inputs u.
struct State {
  Complex s;
  SmallVector inputs;
};

// One number among the samples.
struct Entry {
  Index sample, output, input;
};

// C (s I - A)^-1 B + D
struct Realization {
  SmallMatrix a, b, c, d;
};

// A model with given poles, in which C and D are unknown: H(s) = weights^T terms(s), with real
// weights. In a real model a complex pole stands for a conjugate pair. The caller holds a
// BlasThreads.
class PoleModel {
public:
  // By least squares in the allowed errors. Of many samples it takes a part, with these entries.
  PoleModel(const Response &response, std::vector<State> poles, bool real,
            std::span<const Entry> entries);

  [[nodiscard]] Index states() const;
  // A row for each weight of an output, and a column for each input.
  [[nodiscard]] SmallMatrix terms(Complex s) const;
  [[nodiscard]] SmallMatrix value(const SmallMatrix &terms) const;
  [[nodiscard]] Realization realization() const;

  // Rows that give factor H / |H| from the weights, with |H| as it is now: a real and an imaginary
  // part for each input at each frequency.
  [[nodiscard]] RealMatrix relative_terms(std::span<const double> frequencies, double factor) const;
  // The metrics, if a change in those rows counts too.
  [[nodiscard]] std::vector<RealMatrix> metrics_with(const RealMatrix &rows) const;

  // Sets the errors from the weights.
  void judge(const Response &response);

  std::vector<State> poles;
  bool real;
  bool feedthrough;   // whether D is among the unknowns
  RealMatrix weights; // a column for each output
  // For each output, or one for all: |R (w - weights)|^2 is what another w adds to the misfit.
  std::vector<RealMatrix> metrics;
  RealMatrix errors;        // over those allowed; a column for each sample
  double excess = infinity; // the largest of them
  double misfit = infinity; // their mean
  Index worst_sample = 0;

private:
  [[nodiscard]] bool is_pair(const State &pole) const { return real && pole.s.imag() != 0; }

  Index inputs_;
};

} // namespace infgmres
