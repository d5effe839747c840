#pragma once

#include "state_space/pole_model.hpp"

#include <array>

namespace infgmres {

// Finds poles from rows of H at some samples and columns of H at others, by Loewner's matrices.
// The caller holds a BlasThreads.
class Loewner {
public:
  Loewner(const Response &response, bool real) : response_(response), real_(real) {}

  // Takes in samples until there are enough for that order: those with large errors, far from the
  // others. `errors` has a column for each sample that is to be considered. False if none is left.
  bool extend(Index order, RealMatrix errors);

  // The poles of the model of that order. Of a real one's conjugate pairs, only the upper.
  [[nodiscard]] std::vector<State> poles(Index order) const;
  // How much the last state of that order matters, beside the first.
  [[nodiscard]] double significance(Index order) const;
  // The entries whose errors made their samples come in.
  [[nodiscard]] std::vector<Entry> entries() const;

private:
  void factorize();

  const Response &response_;
  bool real_;
  double shift_ = 0;
  std::array<std::vector<Entry>, 2> sides_; // those that give a row, and a column
  SmallMatrix quotients_;
  SmallMatrix rows_;
  SingularTriplets shifted_;
};

} // namespace infgmres
